import { useState } from "react";
import { Button } from "@/components/Button";
import { ConnectDialog } from "./ConnectDialog";

/** The way on for a desk that works alone. */
export function ConnectButton() {
  const [connecting, setConnecting] = useState(false);
  return (
    <>
      <Button variant="primary" onClick={() => setConnecting(true)}>
        Connect to a server…
      </Button>
      {connecting && <ConnectDialog server={null} onClose={() => setConnecting(false)} />}
    </>
  );
}
