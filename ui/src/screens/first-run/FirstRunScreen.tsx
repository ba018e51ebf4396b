import { useState } from "react";
import { ConnectForm } from "./ConnectForm";
import { NewWorkspaceForm } from "./NewWorkspaceForm";
import { StartChoices } from "./StartChoices";
import { Welcome } from "./Welcome";

const STEPS = {
  start: { title: "Welcome to Keydesk", description: "Issue, change and explain your customers' licenses." },
  create: { title: "New workspace", description: "It works on this computer alone, and can join a server later." },
  connect: { title: "Connect to a server", description: "This desk keeps a copy, so it also works offline." },
};

export function FirstRunScreen({ home }: { home: string }) {
  const [step, setStep] = useState<keyof typeof STEPS>("start");
  const back = () => setStep("start");
  return (
    <Welcome {...STEPS[step]} footer={<>Your data is kept in {home}</>}>
      {step === "start" && <StartChoices onCreate={() => setStep("create")} onConnect={() => setStep("connect")} />}
      {step === "create" && <NewWorkspaceForm onBack={back} />}
      {step === "connect" && <ConnectForm onBack={back} />}
    </Welcome>
  );
}
