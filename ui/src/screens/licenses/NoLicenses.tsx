import { Link } from "@tanstack/react-router";
import { KeyRound, Plus, SearchX } from "lucide-react";
import type { LicenseFilter } from "@/api";
import { Button } from "@/components/Button";
import { EmptyState } from "@/components/EmptyState";
import { ImportButton } from "@/screens/import/ImportButton";
import { useIssue } from "@/screens/issue/IssueProvider";
import { useDenied } from "@/shell/workspace";
import { Refusals } from "./Refusals";

export function NoLicenses({ filter, onClear }: { filter: LicenseFilter; onClear: () => void }) {
  const [issue, denied] = [useIssue(), useDenied("edit_licenses")];
  if (Object.keys(filter).length === 0) {
    const action = (
      <>
        <Button icon={Plus} denied={denied} onClick={() => issue?.()}>
          Issue the first license
        </Button>
        <ImportButton />
      </>
    );
    return (
      <EmptyState icon={KeyRound} title="No licenses yet" action={action}>
        Licenses that you or your colleagues issue are listed here.
      </EmptyState>
    );
  }
  return (
    <div className="flex min-h-0 flex-1 flex-col overflow-y-auto">
      <Refusals search={filter.search ?? ""} />
      <EmptyState
        icon={SearchX}
        title="No license matches"
        action={<Button onClick={onClear}>Clear search and filters</Button>}
      >
        {filter.search ? (
          <>
            Search covers keys, names, emails, domains, order ids and notes, with former emails and replaced keys. If
            this is a key, it may be mistyped.{" "}
            <Link to="/diagnose" search={{ key: filter.search }} className="link">
              Look for near matches
            </Link>
          </>
        ) : (
          "Remove a filter to see more."
        )}
      </EmptyState>
    </div>
  );
}
