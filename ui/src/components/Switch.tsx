import { Switch as Radix } from "radix-ui";

/** Takes effect at once, unlike a Checkbox in a form. */
export function Switch({ label, on, onChange }: { label: string; on: boolean; onChange: (on: boolean) => void }) {
  return (
    <label className="flex w-fit items-center gap-2.5 font-medium">
      <Radix.Root
        checked={on}
        onCheckedChange={(checked) => onChange(checked)}
        className="flex h-4.5 w-8 shrink-0 items-center rounded-full bg-control p-0.5 aria-checked:justify-end aria-checked:bg-accent"
      >
        <Radix.Thumb className="size-3.5 rounded-full bg-white shadow-control" />
      </Radix.Root>
      {label}
    </label>
  );
}
