import { ArrowLeft } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { FieldValues, Path, UseFormReturn } from "react-hook-form";
import { api, type CatalogEdit, type CatalogImpact } from "@/api";
import { Button } from "@/components/Button";
import { FormDialog } from "@/components/FormDialog";
import { announce } from "@/shell/announce";
import { Impact } from "./Impact";

interface EditorDialogProps<Values extends FieldValues> {
  noun: "tier" | "product";
  /** Left out for a new one. */
  name?: string;
  description?: string;
  size?: "lg";
  form: UseFormReturn<Values>;
  errorFields?: Partial<Record<string, Path<Values>>>;
  toEdit: (values: Values) => CatalogEdit;
  /** Offered beside the fields, though not beside their effect. */
  aside?: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

/** Two steps: the fields, then what they would do. Something new that touches no license is saved at once. */
export function EditorDialog<Values extends FieldValues>(props: EditorDialogProps<Values>) {
  const { noun, name, toEdit, aside, children, ...dialog } = props;
  const [impact, setImpact] = useState<CatalogImpact | null>(null);

  async function submit(values: Values) {
    const edit = toEdit(values);
    if (!impact) {
      const preview = await api.previewCatalog(edit);
      if (name !== undefined || preview.tiers.some((tier) => tier.licenses > 0)) {
        setImpact(preview);
        return;
      }
    }
    try {
      const both = edit.type === "tier_with_product";
      announce(await api.editCatalog(edit), both ? `Added tier ${edit.tier.name} and its product` : undefined);
      dialog.onClose();
    } catch (thrown) {
      // The error may belong to a field, which has to be in sight.
      setImpact(null);
      throw thrown;
    }
  }

  const back = (
    <Button variant="ghost" icon={ArrowLeft} className="-ml-2" onClick={() => setImpact(null)}>
      Back to editing
    </Button>
  );
  return (
    <FormDialog
      {...dialog}
      guarded
      title={name === undefined ? `New ${noun}` : `Edit ${name}`}
      submitLabel={name === undefined ? `Add ${noun}` : impact ? `Save ${noun}` : "Review changes"}
      submitDisabled={impact?.changes.length === 0}
      footerStart={impact ? back : aside}
      onSubmit={submit}
    >
      <div hidden={impact !== null} className="flex flex-col gap-3.5">
        {children}
      </div>
      {impact && (
        // The field that had the focus is hidden now; from here, the effect is read out and Tab leads on.
        <div tabIndex={-1} ref={focusOnMount} className="flex flex-col gap-3.5 outline-none">
          <Impact impact={impact} />
        </div>
      )}
    </FormDialog>
  );
}

function focusOnMount(element: HTMLElement | null): void {
  element?.focus();
}
