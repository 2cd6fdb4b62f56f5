import type { ReactNode } from 'react';
import { MISSING } from '../format';

interface Props {
  readonly title: string;
  readonly unit: string;
  readonly bars: readonly { readonly label: string; readonly value: number | null }[];
}

/** Level bars beside long labels. It is a table, so it reads aloud. */
export function RankedBars({ title, unit, bars }: Props): ReactNode {
  const values = bars.map(({ value }) => value ?? 0);
  const least = Math.min(0, ...values);
  const span = Math.max(0, ...values) - least || 1;
  return (
    <figure>
      <figcaption>
        {title} <small className="muted">{unit}</small>
      </figcaption>
      <table className="ranked">
        <tbody>
          {bars.map(({ label, value }, index) => (
            <tr key={index}>
              <th scope="row">{label}</th>
              <td>
                <span
                  className={values[index] < 0 ? 'bar down' : 'bar'}
                  style={{
                    marginLeft: `${(100 * (Math.min(0, values[index]) - least)) / span}%`,
                    width: `${(100 * Math.abs(values[index])) / span}%`,
                  }}
                />
              </td>
              <td className="number">{value === null ? MISSING : Number(value.toPrecision(2))}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </figure>
  );
}
