import { useState } from "react";
import { useForm } from "react-hook-form";
import { api, type FullProduct, type Picked } from "@/api";

import { FileChoice } from "@/components/FileChoice";
import { FormDialog } from "@/components/FormDialog";
import { TextField } from "@/components/TextField";
import { toast } from "@/lib/toast";
import { DetailFields } from "./DetailFields";

export interface AddReleasesProps {
  product: FullProduct;
  onChanged: () => Promise<void>;
  onClose: () => void;
}

const EMPTY = { version: "", element: "", stability: "", date: "", joomla: "", php_minimum: "", notes: "" };

export function UploadDialog({ product, onChanged, onClose }: AddReleasesProps) {
  const form = useForm({ defaultValues: EMPTY });
  const [file, setFile] = useState<Picked | null>(null);

  async function upload({ notes, ...options }: typeof EMPTY) {
    if (!file) return;
    const { version, withdrawn } = await api.addRelease(product.code, file, options, notes);
    await onChanged();
    toast.success(
      withdrawn ? `${version} is there already, and stays withdrawn` : `Released ${product.name} ${version}`,
    );
    onClose();
  }

  return (
    <FormDialog
      title="Upload a package"
      description={`For ${product.name}. Sites are offered it at once.`}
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
        <TextField name="version" label="Version" optional hint="For a file that is no Joomla or WordPress package." />
        <TextField name="element" label="Element" optional hint="For an installer: what it updates, like pkg_crm." />
      </div>
      <DetailFields isNew />
    </FormDialog>
  );
}
