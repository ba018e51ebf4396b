import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { FileSpreadsheet } from "lucide-react";
import { api, type Layout } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Skeleton } from "@/components/Skeleton";
import { Truncate } from "@/components/Truncate";
import { toAppError } from "@/lib/errors";
import { plural } from "@/lib/words";
import type { Draft, Options } from "../options";
import { Step } from "../Step";
import { Columns } from "./Columns";
import { DateQuestion } from "./DateQuestion";
import { Reading } from "./Reading";
import { Statuses, Tiers } from "./Values";

const LAYOUTS: Record<Layout, string | null> = {
  keydesk: "a Keydesk export",
  edd: "from Easy Digital Downloads",
  woo_commerce: "from License Manager for WooCommerce",
  digital_license_manager: "from Digital License Manager",
  software_license_manager: "from Software License Manager",
  freemius: "from Freemius",
  lemon_squeezy: "from Lemon Squeezy",
  gumroad: "from Gumroad",
  keygen: "from Keygen",
  other: null,
};

export function MatchStep({
  file,
  options,
  onOptions,
  onPreview,
  onChoose,
  progress,
}: Draft & { onChoose: () => void }) {
  const survey = useQuery({
    queryKey: ["import-plan", file, options],
    queryFn: () => api.surveyImport(file, options),
    placeholderData: keepPreviousData,
    meta: { manual: true },
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const { data: plan, error } = survey;
  const matching = { options, change: (changes: Partial<Options>) => onOptions({ ...options, ...changes }) };
  const open = plan?.questions.length ?? 0;
  const unmatched = plan ? [...plan.tiers, ...plan.statuses].filter(({ means }) => means === null).length : 0;
  const about = plan && [plural(plan.rows, "row"), plan.format, LAYOUTS[plan.layout]].filter(Boolean).join(" · ");

  function standing() {
    if (survey.isFetching) return "Reading the file…";
    if (open > 0) return `Answer ${plural(open, "question")} first.`;
    return unmatched > 0 && `${plural(unmatched, "name")} not matched: those rows will be refused.`;
  }
  const button = (
    <Button variant="primary" disabled={!plan || open > 0} busy={Boolean(progress)} onClick={onPreview}>
      Preview import
    </Button>
  );

  return (
    <Step name="Match" buttons={button} progress={progress} status={standing()}>
      <fieldset disabled={Boolean(progress)} className="flex min-w-0 flex-col gap-4">
        <div className="flex items-center gap-3">
          <FileSpreadsheet aria-hidden className="size-5 text-muted" />
          <div className="min-w-0 flex-1">
            <Truncate className="font-medium">{file.name}</Truncate>
            <Truncate className="text-xs text-muted">{about ?? ""}</Truncate>
          </div>
          <Button autoFocus onClick={onChoose}>
            Choose another file…
          </Button>
        </div>
        {error && (
          <Callout
            tone="danger"
            title="The file could not be read"
            action={<Button onClick={() => void survey.refetch()}>Read it again</Button>}
          >
            {toAppError(error).message}
          </Callout>
        )}
        {plan?.questions.map(
          ({ field, message }) =>
            field !== "date_order" && (
              <Callout key={message} tone="warning">
                {message}
              </Callout>
            ),
        )}
        {plan?.warnings.map(({ message, count }) => (
          <Callout key={message} tone="warning">
            {message} <span className="text-muted">{plural(count, "row")}.</span>
          </Callout>
        ))}
        {survey.isPending && <Skeleton lines={8} />}
        <div className="grid grid-cols-2 items-start gap-6">
          {plan && <Columns plan={plan} {...matching} />}
          <div className="flex min-w-0 flex-col gap-5">
            {plan && (
              <>
                <DateQuestion plan={plan} {...matching} />
                <Tiers plan={plan} {...matching} />
                <Statuses plan={plan} {...matching} />
                {plan.notes.length > 0 && <Callout tone="neutral">{plan.notes.join("\n")}</Callout>}
              </>
            )}
            {!survey.isPending && <Reading {...matching} />}
          </div>
        </div>
      </fieldset>
    </Step>
  );
}
