export const VALUES = [
  [2, -4, 6, 8],
  [10, 20, -30, 40],
];

/** Two channels of four samples at 2 Hz, with the header in the ANSI code page. */
export function brainVisionFiles({ format = 'INT_16', order = 'MULTIPLEXED', stated = 'p', markers = '' } = {}) {
  const values = order === 'MULTIPLEXED' ? VALUES[0].flatMap((value, row) => [value, VALUES[1][row]]) : VALUES.flat();
  const header = `Brain Vision Data Exchange Header File Version 1.0
; A remark
[Common Infos]
DataFile=${stated}.eeg
MarkerFile=${stated}.vmrk
DataFormat=BINARY
DataOrientation=${order}
NumberOfChannels=2
DataPoints=4
SamplingInterval=500000
[Binary Infos]
BinaryFormat=${format}
[Channel Infos]
Ch1=Fp1\\1ä,,0.5,µV
Ch2=Cz,,,mV
`;
  return {
    'p.vhdr': Buffer.from(header.replaceAll('\n', '\r\n'), 'latin1'),
    'p.vmrk': `Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\nMk1=New Segment,,1,1,0,20210304130000250000\n${markers}`,
    'p.eeg': Buffer.from(
      { INT_16: Int16Array, INT_32: Int32Array, IEEE_FLOAT_32: Float32Array }[format].from(values).buffer,
    ),
  };
}
