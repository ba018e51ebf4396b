import { useForm } from "react-hook-form";
import type { SettingsView } from "@/api";
import { TextareaField } from "@/components/TextareaField";
import { withUnicodeDomains } from "@/lib/sites";
import { splitList } from "../license/changes/change";
import { ManualLink } from "../manual/ManualLink";
import { SettingsForm } from "./SettingsForm";
import { SettingsSection } from "./SettingsSection";

const HINT = (
  <>
    One on each line, like *.preview.agency.example. Local and staging names, such as staging.shop.example,{" "}
    <ManualLink page="licensing" anchor="domains">
      are free already
    </ManualLink>
    .
  </>
);

export function DevSitesSection({ settings }: { settings: SettingsView }) {
  const form = useForm({ values: { dev_sites: withUnicodeDomains(settings.dev_sites.join("\n")) } });
  return (
    <SettingsSection title="Development sites" description="Sites that take no seat, on any license.">
      <SettingsForm form={form} toEdit={({ dev_sites }) => ({ dev_sites: splitList(dev_sites) })}>
        <TextareaField mono name="dev_sites" label="Your own patterns" hint={HINT} />
      </SettingsForm>
    </SettingsSection>
  );
}
