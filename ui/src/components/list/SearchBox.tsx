import { Search, X } from "lucide-react";
import { useEffect, useRef, useState, type KeyboardEvent } from "react";
import { Button } from "@/components/Button";
import { Input } from "@/components/Input";
import { Kbd } from "@/components/Kbd";

interface SearchBoxProps {
  label: string;
  placeholder: string;
  autoFocus?: boolean;
  value: string;
  onChange: (text: string) => void;
  onStep: (rows: number) => void;
  onEnter: (text: string) => void;
  onLeave: () => void;
}

export function SearchBox({ label, value, onChange, onStep, onEnter, onLeave, ...input }: SearchBoxProps) {
  // The address follows the keys a moment late, so the box keeps its own text and ignores echoes of it.
  const [typed, setTyped] = useState(value);
  const echoes = useRef<string[]>([]);
  useEffect(() => {
    const echo = echoes.current.indexOf(value);
    echoes.current = echo < 0 ? [] : echoes.current.slice(echo + 1);
    if (echo < 0) setTyped(value);
  }, [value]);

  function change(text: string) {
    echoes.current.push(text);
    setTyped(text);
    onChange(text);
  }

  function onKeyDown(event: KeyboardEvent) {
    const keys: Record<string, () => void> = {
      ArrowDown: () => onStep(1),
      ArrowUp: () => onStep(-1),
      Enter: () => onEnter(typed),
      Escape: () => (typed ? change("") : onLeave()),
    };
    const handle = !event.nativeEvent.isComposing && keys[event.key];
    if (!handle) return;
    event.preventDefault();
    handle();
  }

  return (
    <div role="search" className="relative min-w-0 flex-1">
      <Input
        type="search"
        icon={Search}
        className="[&_input]:pr-8 [&_input::-webkit-search-cancel-button]:hidden"
        aria-label={label}
        {...input}
        value={typed}
        onChange={(event) => change(event.target.value)}
        onKeyDown={onKeyDown}
      />
      {typed ? (
        <Button
          size="sm"
          variant="ghost"
          icon={X}
          aria-label="Clear search"
          tabIndex={-1}
          className="absolute top-1 right-1 w-6 px-0"
          onClick={() => change("")}
        />
      ) : (
        <Kbd keys="/" className="pointer-events-none absolute top-1.75 right-2" />
      )}
    </div>
  );
}
