/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */
export const BLUE = '#0072b2';
export const ORANGE = '#e69f00';
export const VERMILION = '#d55e00';
export const GREEN = '#009e73';
export const SERIES = [BLUE, VERMILION, GREEN, '#cc79a7', ORANGE, '#56b4e9', '#000000'];
export const INK = '#24303c';
export const GREY = '#6b7785';
export const GRID = '#e8ecf0';

export function seriesColour(index: number): string {
  return SERIES[index % SERIES.length];
}
