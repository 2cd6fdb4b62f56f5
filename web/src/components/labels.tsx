import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { formatChance, inWords } from '../format';

export function Simulated({ when }: { when: boolean }): ReactNode {
  return when && <span className="tag simulated">simulated</span>;
}

export function SimulatedNotice({ when }: { when: boolean }): ReactNode {
  return when && <p className="notice">Figures from simulated patients say nothing of accuracy on people.</p>;
}

export function PatientLink({
  patient: { code, simulated },
}: {
  patient: { code: string; simulated: boolean };
}): ReactNode {
  return (
    <>
      <Link to={`/patient?${new URLSearchParams({ code })}`}>{code}</Link> <Simulated when={simulated} />
    </>
  );
}

const MARKS: Record<string, string> = { LOW: '○', MODERATE: '◐', HIGH: '●' };

/** A level is told by word and shape as well as by colour. */
export function RiskBadge({
  forecast: { level, probability },
}: {
  forecast: { level: string; probability: number };
}): ReactNode {
  return (
    <span className={`tag risk ${level.toLowerCase()}`}>
      <span aria-hidden="true">{MARKS[level]}</span> {inWords(level)} {formatChance(probability)}
    </span>
  );
}
