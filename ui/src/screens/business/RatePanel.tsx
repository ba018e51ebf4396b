import type { Rate } from "@/api";
import { formatCount } from "@/lib/words";
import { COLORS, FigureRow, Method, Panel, Swatch } from "./parts";

interface RatePanelProps {
  title: string;
  rate: Rate;
  names: [won: string, lost: string];
  method: string;
}

export function RatePanel({ title, rate: { won, lost, percent }, names, method }: RatePanelProps) {
  const sides = [
    { name: names[0], figure: won, color: COLORS.teal },
    { name: names[1], figure: lost, color: COLORS.grey },
  ];
  return (
    <Panel title={title}>
      {percent === null ? (
        <p className="py-1.5 text-muted">Nothing to count yet</p>
      ) : (
        <p className="text-2xl font-semibold tracking-tight">{percent}%</p>
      )}
      <div aria-hidden className="flex h-1.5 gap-px overflow-hidden rounded-full bg-hover">
        {sides.map(({ name, figure, color }) => (
          <span key={name} style={{ flexGrow: figure.value, background: color }} />
        ))}
      </div>
      <div className="-mx-2">
        {sides.map(({ name, figure, color }) => (
          <FigureRow key={name} figure={figure} value={formatCount(figure.value)}>
            <Swatch color={color} />
            {name}
          </FigureRow>
        ))}
      </div>
      <Method>{method}</Method>
    </Panel>
  );
}
