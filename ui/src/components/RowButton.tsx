import type { ButtonProps } from "./Button";
import { Button } from "./Button";
import type { Column } from "./Table";

/** A table's last column, which holds each row's one action. */
export function actionColumn<Row>(width: string, cell: Column<Row>["cell"]): Column<Row> {
  return { header: "Actions", hideHeader: true, align: "right", width, cell };
}

/** `of` tells it apart from the same button in other rows, for a screen reader. */
export function RowButton({ of, children, ...rest }: ButtonProps & { of: string; children: string }) {
  return (
    <Button size="sm" variant="ghost" aria-label={`${children} ${of}`} {...rest}>
      {children}
    </Button>
  );
}
