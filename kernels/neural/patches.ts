import { Lanes } from './Lanes';

// The window that slides over [image, height, width, channel], for convolution and pooling alike.
export let height = 0,
  width = 0,
  pixelBytes = 0,
  outHeight = 0,
  outWidth = 0;
export let windowHeight = 0,
  windowWidth = 0,
  strideDown = 0,
  strideAcross = 0;
let padTop = 0,
  padLeft = 0;

export function setWindow(
  inRows: i32,
  inColumns: i32,
  channels: i32,
  outRows: i32,
  outColumns: i32,
  rows: i32,
  columns: i32,
  down: i32,
  across: i32,
  top: i32,
  left: i32,
): void {
  height = inRows;
  width = inColumns;
  pixelBytes = channels << 2;
  outHeight = outRows;
  outWidth = outColumns;
  windowHeight = rows;
  windowWidth = columns;
  strideDown = down;
  strideAcross = across;
  padTop = top;
  padLeft = left;
}

function visitPatches(patches: usize, stride: i32, images: usize, first: i32, count: i32, folds: bool): void {
  const lineBytes = windowWidth * pixelBytes,
    rowBytes = width * pixelBytes,
    lines = windowHeight,
    rows = height;
  let column = first % outWidth,
    row = (first / outWidth) % outHeight;
  let image = images + (first / outWidth / outHeight) * rows * rowBytes;
  for (let index = 0; index < count; index++, patches += stride) {
    const top = row * strideDown - padTop,
      left = (column * strideAcross - padLeft) * pixelBytes;
    const skipped = max(0, -left),
      bytes = min(lineBytes, rowBytes - left) - skipped;
    if (!folds && (bytes < lineBytes || top < 0 || top + lines > rows)) {
      for (let at = 0; at < lines * lineBytes; at += 16) v128.store(patches + at, f32x4.splat(0));
    }
    for (let line = max(0, -top), last = min(lines, rows - top); line < last; line++) {
      const pixels = image + (top + line) * rowBytes + left + skipped,
        patch = patches + line * lineBytes + skipped;
      let at = 0;
      for (; at + 16 <= bytes; at += 16) {
        if (folds) v128.store(pixels + at, f32x4.add(v128.load(pixels + at), v128.load(patch + at)));
        else v128.store(patch + at, v128.load(pixels + at));
      }
      if (at >= bytes) continue;
      const rest = Lanes.load(pixels + at, bytes - at);
      if (folds) Lanes.store(pixels + at, bytes - at, f32x4.add(rest, v128.load(patch + at)));
      else v128.store(patch + at, rest);
    }
    if (++column < outWidth) continue;
    column = 0;
    if (++row < outHeight) continue;
    row = 0;
    image += rows * rowBytes;
  }
}

/** One row of `patches` for each output position from `first`. Rows need 16 spare bytes. */
export function unfoldPatches(patches: usize, stride: i32, images: usize, first: i32, count: i32): void {
  inline.always(visitPatches(patches, stride, images, first, count, false));
}

/** The transpose of unfolding: adds each row to the pixels that it stands for. */
export function foldPatches(patches: usize, stride: i32, images: usize, first: i32, count: i32): void {
  inline.always(visitPatches(patches, stride, images, first, count, true));
}
