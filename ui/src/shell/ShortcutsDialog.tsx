import { Dialog } from "@/components/Dialog";
import { Kbd } from "@/components/Kbd";
import { Section } from "@/components/Section";
import { hotkeyLabels } from "@/lib/hotkeys";
import { CUSTOMER_ACTIONS } from "@/screens/customer/customerActions";
import { LICENSE_ACTIONS } from "@/screens/license/licenseActions";
import { PLACES } from "./places";

type Shortcut = { label: string; hotkey?: string };

const ANYWHERE: Shortcut[] = [
  { label: "Find or run", hotkey: "mod+k" },
  { label: "Search", hotkey: "/" },
  { label: "Issue a license", hotkey: "mod+n" },
  { label: "Sync now", hotkey: "mod+r" },
  { label: "Undo, while offered", hotkey: "mod+z" },
  { label: "Confirm a dialog", hotkey: "mod+enter" },
  { label: "Manual", hotkey: "f1" },
  { label: "This sheet", hotkey: "?" },
];

const LIST: Shortcut[] = [
  { label: "Next (or ↓)", hotkey: "j" },
  { label: "Previous (or ↑)", hotkey: "k" },
  { label: "Open", hotkey: "enter" },
  { label: "Select", hotkey: "x" },
  { label: "Select all that match", hotkey: "mod+a" },
  { label: "Deselect, or close", hotkey: "escape" },
];

export function ShortcutsDialog({ onClose }: { onClose: () => void }) {
  return (
    <Dialog title="Keyboard shortcuts" size="lg" onClose={onClose}>
      <div className="grid grid-cols-3 items-start gap-x-8">
        <div className="flex flex-col gap-4">
          <Shortcuts title="Anywhere" shortcuts={ANYWHERE} />
          <Shortcuts title="In the license list" shortcuts={LIST} />
        </div>
        <Shortcuts title="On an open license" shortcuts={Object.values(LICENSE_ACTIONS)} />
        <div className="flex flex-col gap-4">
          <Shortcuts title="Go to" shortcuts={PLACES} />
          <Shortcuts title="On a customer" shortcuts={Object.values(CUSTOMER_ACTIONS)} />
        </div>
      </div>
    </Dialog>
  );
}

function Shortcuts({ title, shortcuts }: { title: string; shortcuts: readonly Shortcut[] }) {
  return (
    <Section title={title} level={3} className="gap-1">
      <dl>
        {shortcuts.map(
          ({ label, hotkey }) =>
            hotkey && (
              <div key={label} className="flex h-6.5 items-center justify-between gap-2">
                <dt className="truncate text-muted">{label}</dt>
                <dd className="flex">
                  <Kbd keys={hotkey} />
                  <span className="sr-only">{hotkeyLabels(hotkey).join(" ")}</span>
                </dd>
              </div>
            ),
        )}
      </dl>
    </Section>
  );
}
