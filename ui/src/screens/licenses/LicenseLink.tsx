import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { queries, type LicenseId } from "@/api";
import { cn } from "@/lib/cn";

/** A license by its masked key. It opens beside its customer's other licenses. */
export function LicenseLink({ id, className }: { id: LicenseId; className?: string }) {
  const license = useQuery(queries.license(id)).data?.license;
  return (
    <Link
      to="/licenses/$id"
      params={{ id }}
      search={{ customer: license?.customer_id }}
      className={cn("link font-mono", className)}
    >
      {license?.masked_key ?? "Open license"}
    </Link>
  );
}
