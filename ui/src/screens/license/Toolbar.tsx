import { Link } from "@tanstack/react-router";
import { Ellipsis, Stethoscope } from "lucide-react";
import { Button } from "@/components/Button";
import { Menu } from "@/components/Menu";
import { ActionButton } from "./ActionButton";
import type { OpenLicense } from "./useLicenseActions";

export function Toolbar({ actions, license, needs_update }: OpenLicense) {
  const { tier, renew, extend, sign, diagnose } = actions;
  const stops = Object.values(actions).filter(({ group }) => group === "stop");
  const more = [...Object.values(actions).filter(({ group }) => group === "more"), ...(sign ? [sign] : [])];
  return (
    <div className="flex items-center gap-2 empty:hidden">
      <ActionButton action={tier} variant="primary" />
      <ActionButton action={renew} />
      <ActionButton action={extend} />
      {needs_update && [...more, ...stops].map((action) => <ActionButton key={action.label} action={action} />)}
      {!needs_update && more.length > 0 && (
        <Menu
          align="start"
          trigger={<Button icon={Ellipsis} aria-label="More actions" className="w-8 px-0" />}
          items={[...more, "separator", ...stops]}
        />
      )}
      {diagnose?.denied && (
        <ActionButton action={diagnose} variant="ghost" className="ml-auto px-2">
          Diagnose
        </ActionButton>
      )}
      {diagnose && !diagnose.denied && (
        <Link
          to="/diagnose"
          search={{ key: license.key }}
          aria-label={diagnose.label}
          className="ml-auto flex h-8 items-center gap-1.5 rounded-md px-2 font-medium text-muted hover:bg-hover hover:text-fg"
        >
          <Stethoscope aria-hidden />
          Diagnose
        </Link>
      )}
    </div>
  );
}
