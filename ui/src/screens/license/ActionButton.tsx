import { Button, type ButtonProps } from "@/components/Button";
import { Tooltip } from "@/components/Tooltip";
import type { Action } from "@/shell/actions";

/** Shows nothing for an action that is not open to this user. Its tooltip teaches the shortcut. */
export function ActionButton({ action, children, ...look }: ButtonProps & { action?: Action }) {
  if (!action) return null;
  const button = (
    <Button icon={action.icon} onClick={action.onSelect} aria-keyshortcuts={action.hotkey} {...look}>
      {children ?? action.label}
    </Button>
  );
  return action.hotkey ? (
    <Tooltip label={action.label} hotkey={action.hotkey}>
      {button}
    </Tooltip>
  ) : (
    button
  );
}
