import type { ReactNode } from 'react';
import { formatNumber, formatPValue } from '../../format';
import type { ComparisonData } from './Comparison';

const TITLES = ['Patients', 'Better for (first : second)', 'Median difference', 'p', 'Holm p'];

export function PairedTests({ tests }: { tests: ComparisonData['tests'] }): ReactNode {
  if (tests.length === 0) return null;
  return (
    <>
      <h2>
        Paired tests <small className="muted">two-sided Wilcoxon signed-rank, over patients</small>
      </h2>
      <table aria-label="Paired tests">
        <thead>
          <tr>
            <th scope="col">Methods</th>
            {TITLES.map((title) => (
              <th key={title} scope="col" className="number">
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {tests.map(({ a, b, patientCount, aWins, bWins, medianDifference, pValue, adjustedPValue }) => (
            <tr key={`${a} ${b}`}>
              <th scope="row">
                {a} <span className="muted">against</span> {b}
              </th>
              {[
                patientCount,
                `${aWins} : ${bWins}`,
                formatNumber(medianDifference),
                formatPValue(pValue),
                formatPValue(adjustedPValue),
              ].map((text, column) => (
                <td key={column} className="number">
                  {text}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
