import { useNavigate } from "@tanstack/react-router";
import { FileUp } from "lucide-react";
import { Button, type ButtonProps } from "@/components/Button";
import { useDenied } from "@/shell/workspace";

export function ImportButton({ children = "Import from a file", ...look }: ButtonProps) {
  const navigate = useNavigate();
  const denied = useDenied("administer");
  return (
    <Button icon={FileUp} denied={denied} onClick={() => void navigate({ to: "/import" })} {...look}>
      {children}
    </Button>
  );
}
