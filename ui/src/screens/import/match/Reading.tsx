import { ChevronDown, ChevronRight } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { Button } from "@/components/Button";
import { Form } from "@/components/Form";
import { TextField } from "@/components/TextField";
import type { Matching } from "./matching";

/** Rarely needed: both are worked out from the file. */
export function Reading({ options, change }: Omit<Matching, "plan">) {
  const [open, setOpen] = useState(Boolean(options.encoding ?? options.sheet));
  const form = useForm({ defaultValues: { encoding: options.encoding ?? "", sheet: options.sheet ?? "" } });
  return (
    <div className="flex flex-col gap-2">
      <Button
        variant="ghost"
        size="sm"
        icon={open ? ChevronDown : ChevronRight}
        aria-expanded={open}
        className="-ml-2 self-start"
        onClick={() => setOpen(!open)}
      >
        Advanced options
      </Button>
      {open && (
        <Form
          form={form}
          // Another sheet or encoding can have other headers, which the choices so far would not fit.
          onSubmit={({ encoding, sheet }) =>
            change({ encoding: encoding.trim() || null, sheet: sheet.trim() || null, columns: [] })
          }
          buttons={<Button type="submit">Read with these</Button>}
        >
          <div className="grid grid-cols-2 gap-3">
            <TextField name="encoding" label="Encoding" placeholder="Detected" hint="Like utf-8 or windows-1252." />
            <TextField name="sheet" label="Sheet" placeholder="Detected" hint="Its name in the workbook." />
          </div>
        </Form>
      )}
    </div>
  );
}
