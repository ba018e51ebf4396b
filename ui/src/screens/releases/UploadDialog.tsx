import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type FullProduct, type Picked } from "@/api";
import { Checkbox } from "@/components/Checkbox";
import { FileChoice } from "@/components/FileChoice";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";

export interface AddReleasesProps {
  product: FullProduct;
  onChanged: () => Promise<void>;
  onClose: () => void;
}

const EMPTY = { date: "", php_minimum: "", prerelease: false };

export function UploadDialog({ product, onChanged, onClose }: AddReleasesProps) {
  const form = useForm({ defaultValues: EMPTY });
  const [file, setFile] = useState<Picked | null>(null);

  async function upload({ date, php_minimum, prerelease }: typeof EMPTY) {
    if (!file) return;
    const options = { date: date.trim() || null, php_minimum: php_minimum.trim() || null, prerelease };
    const { version, withdrawn } = await api.addRelease(product.code, file, options);
    await onChanged();
    toast.success(
      withdrawn ? `${version} is there already, and stays withdrawn` : `Released ${product.name} ${version}`,
    );
    onClose();
  }

  return (
    <FormDialog
      title="Upload a package"
      description={`For ${product.name}. Its manifest gives the version, and sites are offered it at once.`}
      form={form}
      submitLabel="Upload and release"
      submitDisabled={!file}
      onSubmit={upload}
      onClose={onClose}
    >
      <FileChoice
        label="Package"
        kind="package"
        file={file}
        onChange={(picked) => {
          setFile(picked);
          form.clearErrors("root");
        }}
      />
      <div className="grid grid-cols-2 gap-3">
        <TextField name="date" label="Release date" optional placeholder="Now" hint="As year-month-day." />
        <TextField name="php_minimum" label="Oldest PHP" optional hint="Where the manifest does not say." />
      </div>
      <Checkbox
        label="Offer it as a beta"
        hint="Sites that take only stable versions will not see it."
        {...form.register("prerelease")}
      />
    </FormDialog>
  );
}
