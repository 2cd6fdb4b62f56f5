// Max pooling of one image, without padding or overlap. Each kernel is compiled twice, so that pixels of whole vectors
// pay for no test of what is left.
import { Lanes } from './Lanes';
import {
  height,
  outHeight,
  outWidth,
  pixelBytes,
  strideAcross,
  strideDown,
  width,
  windowHeight,
  windowWidth,
} from './patches';

function pool(out: usize, image: usize, isWhole: bool): void {
  const pixel = pixelBytes,
    rowBytes = width * pixel,
    lineBytes = windowWidth * pixel,
    windowBytes = windowHeight * rowBytes;
  for (let row = 0; row < outHeight; row++) {
    for (let column = 0; column < outWidth; column++, out += pixel) {
      const corner = image + row * strideDown * rowBytes + column * strideAcross * pixel;
      for (let at = 0; at < pixel; at += 16) {
        const bytes = isWhole ? 16 : pixel - at;
        let most = f32x4.splat(-Infinity);
        for (let line = at; line < windowBytes; line += rowBytes) {
          for (let place = line; place < line + lineBytes; place += pixel) {
            most = f32x4.pmax(Lanes.load(corner + place, bytes), most);
          }
        }
        Lanes.store(out + at, bytes, most);
      }
    }
  }
}

export function maxPool(out: usize, image: usize): void {
  if (pixelBytes % 16 == 0) inline.always(pool(out, image, true));
  else inline.always(pool(out, image, false));
}

function route(dImage: usize, image: usize, out: usize, dOut: usize, isWhole: bool): void {
  const pixel = pixelBytes,
    rowBytes = width * pixel,
    lineBytes = windowWidth * pixel,
    windowBytes = windowHeight * rowBytes;
  for (let row = 0; row < outHeight; row++) {
    const top = row * strideDown * rowBytes;
    memory.fill(dImage + top, 0, row + 1 < outHeight ? strideDown * rowBytes : height * rowBytes - top);
    for (let column = 0; column < outWidth; column++, out += pixel, dOut += pixel) {
      const from = image + top + column * strideAcross * pixel,
        to = dImage + top + column * strideAcross * pixel;
      for (let at = 0; at < pixel; at += 16) {
        const bytes = isWhole ? 16 : pixel - at,
          most = Lanes.load(out + at, bytes);
        let unclaimed = Lanes.load(dOut + at, bytes);
        for (let line = at; line < windowBytes; line += rowBytes) {
          for (let place = line; place < line + lineBytes; place += pixel) {
            const isMost = f32x4.eq(Lanes.load(from + place, bytes), most);
            Lanes.store(to + place, bytes, v128.and(unclaimed, isMost));
            unclaimed = v128.andnot(unclaimed, isMost);
          }
        }
      }
    }
  }
}

/** Of equal values the first takes the gradient, as in TensorFlow and PyTorch. */
export function maxPoolGradient(dImage: usize, image: usize, out: usize, dOut: usize): void {
  if (pixelBytes % 16 == 0) inline.always(route(dImage, image, out, dOut, true));
  else inline.always(route(dImage, image, out, dOut, false));
}
