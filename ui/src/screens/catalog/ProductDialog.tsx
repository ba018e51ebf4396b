import { useForm } from "react-hook-form";
import type { CatalogEdit, FullCatalog, FullProduct } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { TextareaField } from "@/components/TextareaField";
import { TextField } from "@/components/TextField";
import { EditorDialog } from "./EditorDialog";
import { NameAndCode } from "./NameAndCode";

interface ProductDialogProps {
  product?: FullProduct;
  catalog: FullCatalog;
  onClose: () => void;
}

export function ProductDialog({ product, catalog, onClose }: ProductDialogProps) {
  const defaultValues = {
    name: product?.name ?? "",
    code: product?.code ?? "",
    repo: product?.repo ?? "",
    aliases: product?.aliases.join("\n") ?? "",
    private_feed: product?.private_feed ?? false,
  };
  const form = useForm({ defaultValues });

  const toEdit = ({ name, code, repo, aliases, private_feed }: typeof defaultValues): CatalogEdit => ({
    type: "product",
    was: product ?? null,
    now: {
      ...product,
      name: name.trim(),
      code: code.trim(),
      repo: repo.trim() || null,
      aliases: aliases.split("\n").flatMap((alias) => alias.trim() || []),
      private_feed,
    },
  });

  return (
    <EditorDialog noun="product" name={product?.name} form={form} toEdit={toEdit} onClose={onClose}>
      <div className="grid grid-cols-2 gap-3">
        <NameAndCode
          name={{ name: "name", label: "Name" }}
          code={{ name: "code", label: "Code", hint: "Sites ask for it. It never changes." }}
          taken={product ? undefined : catalog.products.map(({ code }) => code)}
        />
      </div>
      <TextField name="repo" label="Repository" optional placeholder="owner/name" />
      <TextareaField
        name="aliases"
        label="Aliases"
        mono
        optional
        hint="Other names that customers' sites send for it, one on each line."
      />
      <Checkbox
        label="Private update feed"
        hint="The feed is empty without a key. Joomla sends none there, so leave this off for Joomla extensions."
        {...form.register("private_feed")}
      />
    </EditorDialog>
  );
}
