import { Command } from "cmdk";
import { Search } from "lucide-react";
import { Dialog } from "radix-ui";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import { Callout } from "@/components/Callout";
import { Kbd } from "@/components/Kbd";
import { toAppError } from "@/lib/errors";
import { PaletteItem } from "./PaletteItem";
import { useEntries, type Entry } from "./useEntries";

export function Palette({ onClose }: { onClose: () => void }) {
  const [opener] = useState(() => document.activeElement);
  const [typed, setTyped] = useState("");
  const { groups, behind, error } = useEntries(typed.trim());
  const entries = groups.flatMap((group) => group.entries).filter(({ denied }) => !denied);

  // New results always start at their best match.
  const listed = entries.map(({ id }) => id).join();
  const [highlight, setHighlight] = useState({ listed, id: "" });
  const current = entries.find(({ id }) => highlight.listed === listed && id === highlight.id) ?? entries[0];

  const chosen = useRef<Entry>(undefined);
  function choose(entry?: Entry) {
    chosen.current = entry;
    onClose();
  }

  // Someone who pastes a key and presses Enter at once means that key, not what was listed a moment ago.
  const [entered, setEntered] = useState(false);
  const chooseCurrent = useEffectEvent(() => choose(current));
  useEffect(() => {
    if (entered && !behind) chooseCurrent();
  }, [entered, behind]);

  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 flex items-start justify-center bg-overlay px-6 pt-[12vh]">
          <Dialog.Content
            aria-describedby={undefined}
            // The action runs once focus is back, so that a dialog it opens knows where to return it.
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              if (opener instanceof HTMLElement) opener.focus();
              chosen.current?.onSelect();
            }}
            className="w-150 max-w-full overflow-hidden rounded-xl border bg-raised shadow-float outline-none"
          >
            <Dialog.Title className="sr-only">Find or run</Dialog.Title>
            <Command
              label="Find a license or customer, or run an action"
              loop
              shouldFilter={false}
              vimBindings={false}
              value={current?.id ?? ""}
              onValueChange={(id) => setHighlight({ listed, id })}
              onKeyDown={(event) => {
                if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
                event.preventDefault();
                setEntered(true);
              }}
            >
              <div className="flex h-12 items-center gap-2.5 border-b px-4">
                <Search aria-hidden className="text-muted" />
                <Command.Input
                  value={typed}
                  onValueChange={setTyped}
                  placeholder="Key, email, name, domain, order id or action"
                  className="min-w-0 flex-1 text-base outline-none"
                />
                <Kbd keys="escape" />
              </div>
              {error && (
                <Callout tone="danger" className="m-2">
                  {toAppError(error).message}
                </Callout>
              )}
              <Command.List label="Results" className="max-h-[min(26rem,62vh)] scroll-py-8 overflow-y-auto p-1.5">
                {groups.map(({ heading, entries }) => (
                  <Command.Group
                    key={heading}
                    heading={heading}
                    className="*:first:px-2.5 *:first:pt-2 *:first:pb-1 *:first:text-xs *:first:font-medium *:first:text-muted"
                  >
                    {entries.map((entry) => (
                      <PaletteItem key={entry.id} entry={entry} onSelect={() => choose(entry)} />
                    ))}
                  </Command.Group>
                ))}
              </Command.List>
            </Command>
          </Dialog.Content>
        </Dialog.Overlay>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
