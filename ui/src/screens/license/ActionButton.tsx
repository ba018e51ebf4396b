import { Button, type ButtonProps } from "@/components/Button";
import { Tooltip } from "@/components/Tooltip";
import type { Action } from "@/shell/actions";

/** Shows nothing for an action that does not apply. Its tooltip teaches the shortcut, or says who may. */
export function ActionButton({ action, children, ...look }: ButtonProps & { action?: Action }) {
  if (!action) return null;
  const button = (
    <Button
      icon={action.icon}
      denied={action.denied}
      onClick={action.onSelect}
      aria-keyshortcuts={action.hotkey}
      {...look}
    >
      {children ?? action.label}
    </Button>
  );
  return action.hotkey && !action.denied ? (
    <Tooltip label={action.label} hotkey={action.hotkey}>
      {button}
    </Tooltip>
  ) : (
    button
  );
}
