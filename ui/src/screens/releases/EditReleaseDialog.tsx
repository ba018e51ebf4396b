import { useForm } from "react-hook-form";
import { api, type Release } from "@/api";
import { FormDialog } from "@/components/FormDialog";
import { toast } from "@/lib/toast";
import { DetailFields } from "./DetailFields";
import type { AddReleasesProps } from "./UploadDialog";

export function EditReleaseDialog({ release, product, onChanged, onClose }: AddReleasesProps & { release: Release }) {
  const { version, extension } = release;
  const was = {
    stability: release.stability,
    date: release.released_at.slice(0, 10),
    joomla: release.joomla ?? "",
    php_minimum: extension.php_minimum ?? "",
    notes: release.notes ?? "",
  };
  const form = useForm({ defaultValues: was });

  async function save(values: typeof was) {
    const changed = Object.entries(values).filter(([name, value]) => value !== was[name as keyof typeof was]);
    await api.editRelease(product.code, version, Object.fromEntries(changed));
    await onChanged();
    toast.success(`Saved ${product.name} ${version}`);
    onClose();
  }

  return (
    <FormDialog
      title={`Edit version ${version}`}
      description={`${product.name}, ${extension.element}. Its file stays as it is.`}
      form={form}
      submitLabel="Save release"
      onSubmit={save}
      onClose={onClose}
    >
      <DetailFields forJoomla={!["wordpress", "download"].includes(extension.client)} />
    </FormDialog>
  );
}
