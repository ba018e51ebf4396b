import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { FromServer, RefreshButton } from "@/components/FromServer";
import { Paged } from "@/components/Paged";
import { Section } from "@/components/Section";
import { Table, type Column } from "@/components/Table";

interface ServerListProps<Row> {
  title: string;
  description: string;
  query: UseQueryResult<Row[]>;
  columns: Column<Row>[];
  action?: ReactNode;
  empty?: string;
}

export function ServerList<Row extends { id: string }>(props: ServerListProps<Row>) {
  const { title, description, query, columns, action, empty } = props;
  const actions = !query.isError && (
    <>
      <RefreshButton query={query} />
      {action}
    </>
  );
  return (
    <Section title={title} description={description} actions={actions} className="gap-3">
      <FromServer what={title} query={query}>
        {(rows) => (
          <Paged rows={rows} size={25}>
            {(page) => <Table label={title} columns={columns} rows={page} rowKey={({ id }) => id} empty={empty} />}
          </Paged>
        )}
      </FromServer>
    </Section>
  );
}
