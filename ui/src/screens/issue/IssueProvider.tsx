import { createContext, use, useState, type ReactNode } from "react";
import { useMay } from "@/shell/workspace";
import { IssueDialog, type IssueTo } from "./IssueDialog";

const IssueContext = createContext<((to?: IssueTo) => void) | null>(null);

/** Opens the dialog that issues a license; null for a role that may not. */
export function useIssue() {
  return use(IssueContext);
}

/** The dialog lives above the screens, so that it stays open while the new license opens behind it. */
export function IssueProvider({ children }: { children: ReactNode }) {
  const [to, setTo] = useState<IssueTo | null>(null);
  const mayIssue = useMay("edit_licenses");
  return (
    <IssueContext value={mayIssue ? (customer = {}) => setTo(customer) : null}>
      {children}
      {to && <IssueDialog to={to} onClose={() => setTo(null)} />}
    </IssueContext>
  );
}
