import { RadioGroup } from "radix-ui";

interface SegmentedProps<Value extends string> {
  /** For assistive technology; the options explain themselves on screen. */
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  options: readonly { value: Value; label: string }[];
}

export function Segmented<Value extends string>({ label, value, onChange, options }: SegmentedProps<Value>) {
  return (
    <RadioGroup.Root
      aria-label={label}
      value={value}
      onValueChange={(chosen) => onChange(chosen as Value)}
      className="relative inline-flex h-8 w-fit shrink-0 rounded-md bg-subtle p-0.5"
    >
      {options.map((option) => (
        <RadioGroup.Item
          key={option.value}
          value={option.value}
          className="rounded-[5px] border border-transparent px-2.5 font-medium whitespace-nowrap text-muted hover:text-fg aria-checked:border-line-strong aria-checked:bg-surface aria-checked:text-fg"
        >
          {option.label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  );
}
