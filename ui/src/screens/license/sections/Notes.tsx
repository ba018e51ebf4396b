import { Section } from "@/components/Section";
import { ActionButton } from "../ActionButton";
import type { OpenLicense } from "../useLicenseActions";

export function Notes({ license: { notes }, actions }: OpenLicense) {
  return (
    <Section title="Notes" level={3} actions={<ActionButton size="sm" action={actions.notes} />}>
      {notes ? (
        <p dir="auto" className="wrap-anywhere whitespace-pre-wrap">
          {notes}
        </p>
      ) : (
        <p className="text-muted">No notes.</p>
      )}
    </Section>
  );
}
