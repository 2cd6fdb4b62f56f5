const WIDTHS = {
  label: 16,
  transducer: 80,
  unit: 8,
  min: 8,
  max: 8,
  digitalMin: 8,
  digitalMax: 8,
  filter: 80,
  count: 8,
  spare: 32,
};
const USUAL = { label: 'Fp1', unit: 'uV', min: -100, max: 100, digitalMin: -1000, digitalMax: 1000, count: 4 };

/**
 * An EDF file laid out byte by byte, apart from the product's writer, so that any field can be set to anything.
 * Sample n of signal s is 10 s + n unless `value` says otherwise. A signal with `tals` holds one text for each record.
 */
export function edfBytes({ signals = [{}], records = 2, isBdf = false, pad = ' ', ...head } = {}) {
  const field = (value = '', width) => String(value).padEnd(width, pad).slice(0, width);
  const all = signals.map((one) => ({ ...USUAL, ...(one.tals && { label: 'EDF Annotations', count: 60 }), ...one }));
  const header = [
    field(isBdf ? '\xffBIOSEMI' : '0', 8),
    field(head.patient ?? 'X X X X', 80),
    field(head.recording, 80),
    field(head.date ?? '04.03.21', 8),
    field(head.time ?? '13.00.00', 8),
    field(256 * (all.length + 1), 8),
    field(head.reserved, 44),
    field(head.declared ?? records, 8),
    field(head.seconds ?? 1, 8),
    field(head.signalCount ?? all.length, 4),
    ...Object.entries(WIDTHS).flatMap(([name, width]) => all.map((one) => field(one[name], width))),
  ];
  const width = isBdf ? 3 : 2;
  const data = Array.from({ length: records }, (_, record) =>
    all.map(({ tals, count, value }, signal) => {
      const bytes = Buffer.alloc(count * width);
      if (tals) bytes.write(tals[record] ?? '');
      for (let at = 0, row = record * count; !tals && at < count; at++, row++)
        bytes.writeIntLE(value?.(row) ?? (10 * signal + row) % 1000, at * width, width);
      return bytes;
    }),
  );
  return Buffer.concat([Buffer.from(header.join(''), 'latin1'), ...data.flat()]);
}

export const stamp = (seconds) => `+${seconds}\x14\x14\0`;
export const note = (seconds, text, duration) => `+${seconds}${duration ? `\x15${duration}` : ''}\x14${text}\x14\0`;

/** EDF+C of `records` seconds with these annotations, each [seconds, text, duration]. */
export function annotatedEdf(notes, { records = 2, signals = [{}], ...head } = {}) {
  const tals = Array.from({ length: records }, (_, record) => stamp(record));
  tals[0] += notes.map((parts) => note(...parts)).join('');
  return edfBytes({ reserved: 'EDF+C', records, signals: [...signals, { tals, count: tals[0].length + 8 }], ...head });
}
