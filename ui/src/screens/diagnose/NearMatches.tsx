import { api, type NearMatch } from "@/api";
import { Button } from "@/components/Button";
import { Section } from "@/components/Section";
import { toast } from "@/lib/toast";
import { useDenied } from "@/shell/workspace";
import { LicenseLine } from "./LicenseLine";

interface NearMatchesProps {
  matches: NearMatch[];
  onKey: (key: string) => void;
}

export function NearMatches({ matches, onKey }: NearMatchesProps) {
  const denied = useDenied("see_keys");
  const check = (id: string) => void api.license(id).then(({ license }) => onKey(license.key), toast.error);
  return (
    <>
      {matches.length === 0 ? (
        <p className="text-muted">
          No key comes close to it. Search Licenses for the customer's email address or domain.
        </p>
      ) : (
        <Section title="Did they mean this key?" className="mt-2">
          <ul className="divide-y rounded-lg border">
            {matches.map(({ license, difference }) => (
              <li key={license.id} className="flex flex-col gap-2 p-3">
                <LicenseLine license={license} />
                <div className="flex items-center justify-between gap-3">
                  <p className="text-muted">{difference}.</p>
                  <Button denied={denied} onClick={() => check(license.id)}>
                    Check this key
                  </Button>
                </div>
              </li>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
