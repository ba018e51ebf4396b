import { Plus } from "lucide-react";
import { Button } from "@/components/Button";
import { IconButton } from "@/components/IconButton";
import { PageHeader } from "@/components/PageHeader";
import { formatCount } from "@/lib/words";
import { useIssue } from "@/screens/issue/IssueProvider";

export function ListHeader({ total, narrow }: { total?: number; narrow: boolean }) {
  const issue = useIssue();
  const button = { icon: Plus, onClick: () => issue?.() };
  const action = narrow ? (
    <IconButton {...button} variant="secondary" label="Issue license" hotkey="mod+n" />
  ) : (
    <Button {...button} variant="primary">
      Issue license
    </Button>
  );
  const count = <span role="status">{total !== undefined && formatCount(total)}</span>;
  return <PageHeader title="Licenses" meta={count} actions={issue && action} />;
}
