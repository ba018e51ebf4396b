import { useQuery } from "@tanstack/react-query";
import { queries } from "@/api";
import { holdsKeys, withNames } from "./names";

interface FieldValueProps {
  field: string;
  value: string;
}

/** One side of a difference, with tiers and products by name. */
export function FieldValue(props: FieldValueProps) {
  return holdsKeys(props.field) ? <Named {...props} /> : props.value;
}

function Named({ field, value }: FieldValueProps) {
  // A change invalidates the catalog, so each new row of a long history need not ask again.
  const { data: catalog } = useQuery({ ...queries.catalog, staleTime: Infinity });
  return catalog ? withNames(field, value, catalog) : value;
}
