import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useFormContext } from "react-hook-form";
import { api } from "@/api";
import { Button } from "@/components/Button";
import { Callout } from "@/components/Callout";
import { Checkbox } from "@/components/Checkbox";
import { toast } from "@/lib/toast";

/** Registers `allow_unconfirmed` in the form around it. */
export function Unconfirmed() {
  const client = useQueryClient();
  const { register } = useFormContext<{ allow_unconfirmed: boolean }>();
  const sync = useMutation({
    mutationFn: api.syncNow,
    onSuccess: () => client.invalidateQueries({ queryKey: ["offline-draft"] }),
    onError: (error) => toast.error(error),
  });
  return (
    <Callout
      tone="warning"
      title="The server has not confirmed the latest changes"
      action={
        <Button busy={sync.isPending} onClick={() => sync.mutate()}>
          Sync now
        </Button>
      }
    >
      <p>It could still refuse them, and a signed key cannot be recalled.</p>
      <Checkbox label="Sign anyway" className="mt-1 flex w-fit" {...register("allow_unconfirmed")} />
    </Callout>
  );
}
