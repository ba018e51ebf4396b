import type { ActivationView } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { formatDate, formatRelative } from "@/lib/dates";
import { siteName, siteOf } from "./sites";

interface SiteChoiceProps {
  sites: readonly ActivationView[];
  /** Those that are not ticked, by `siteOf`. */
  freed: readonly string[];
  onChange: (freed: string[]) => void;
  hint: string;
}

function history({ activated_at, last_seen_at }: ActivationView): string {
  return `Since ${formatDate(activated_at)}${last_seen_at ? `, seen ${formatRelative(last_seen_at)}` : ""}`;
}

export function SiteChoice({ sites, freed, onChange, hint }: SiteChoiceProps) {
  const toggle = (site: string) =>
    onChange(freed.includes(site) ? freed.filter((one) => one !== site) : [...freed, site]);
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1 font-medium">Who keeps a seat</legend>
      <ul className="max-h-42 divide-y overflow-y-auto rounded-lg border">
        {sites.map((site) => (
          <li key={siteOf(site)} className="flex items-baseline justify-between gap-3 px-3 py-1">
            <Checkbox
              label={siteName(site)}
              checked={!freed.includes(siteOf(site))}
              onChange={() => toggle(siteOf(site))}
              className="flex-1 self-start"
            />
            <span className="shrink-0 text-xs/5 text-muted">{history(site)}</span>
          </li>
        ))}
      </ul>
      <p className="mt-1 text-xs text-muted">{hint}</p>
    </fieldset>
  );
}
