import { Globe, Laptop, Users, WifiOff } from "lucide-react";
import { Card } from "@/components/Card";
import { EmptyState } from "@/components/EmptyState";
import { ConnectButton } from "../settings/ConnectButton";
import { StartServer } from "./StartServer";

const GAINS = [
  { icon: Globe, title: "Live checks", text: "Customers' sites validate and activate their keys at the server." },
  { icon: Users, title: "A shared desk", text: "Colleagues see each other's changes, and who made them." },
  { icon: WifiOff, title: "Still works offline", text: "Changes wait here, and go up when the server is back." },
];

export function WorkingAlone() {
  return (
    <div className="my-auto">
      <EmptyState icon={Laptop} tone="accent" title="This desk works alone" action={<ConnectButton />}>
        Its licenses are on this computer only. Connect whenever you like: everything here goes up to the server.
      </EmptyState>
      <div className="mb-6 grid grid-cols-3 gap-3">
        {GAINS.map(({ icon: Icon, title, text }) => (
          <Card key={title}>
            <h2 className="mb-1 flex items-center gap-2 font-medium">
              <Icon aria-hidden className="text-accent-fg" />
              {title}
            </h2>
            <p className="text-muted">{text}</p>
          </Card>
        ))}
      </div>
      <StartServer />
    </div>
  );
}
