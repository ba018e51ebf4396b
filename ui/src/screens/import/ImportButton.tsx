import { useNavigate } from "@tanstack/react-router";
import { FileUp } from "lucide-react";
import { Button, type ButtonProps } from "@/components/Button";
import { useMay } from "@/shell/workspace";

/** Shows nothing to a role that may not import. */
export function ImportButton({ children = "Import from a file", ...look }: ButtonProps) {
  const navigate = useNavigate();
  if (!useMay("administer")) return null;
  return (
    <Button icon={FileUp} onClick={() => void navigate({ to: "/import" })} {...look}>
      {children}
    </Button>
  );
}
