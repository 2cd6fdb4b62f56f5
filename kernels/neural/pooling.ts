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

/** One image, without padding. */
export function maxPool(out: usize, image: usize): void {
  const pixel = pixelBytes,
    rowBytes = width * pixel,
    lineBytes = windowWidth * pixel,
    lines = windowHeight;
  for (let row = 0; row < outHeight; row++) {
    for (let column = 0; column < outWidth; column++, out += pixel) {
      const corner = image + row * strideDown * rowBytes + column * strideAcross * pixel;
      for (let at = 0; at < pixel; at += 16) {
        let most = Lanes.load(corner + at, pixel - at);
        for (let line = 0; line < lines; line++) {
          for (let across = at; across < lineBytes; across += pixel) {
            most = f32x4.pmax(most, Lanes.load(corner + line * rowBytes + across, pixel - at));
          }
        }
        Lanes.store(out + at, pixel - at, most);
      }
    }
  }
}

/** One image. Of equal values the first takes the gradient, as in TensorFlow and PyTorch. */
export function maxPoolGradient(dImage: usize, image: usize, out: usize, dOut: usize): void {
  const pixel = pixelBytes,
    rowBytes = width * pixel,
    lineBytes = windowWidth * pixel,
    lines = windowHeight;
  memory.fill(dImage, 0, height * rowBytes);
  for (let row = 0; row < outHeight; row++) {
    for (let column = 0; column < outWidth; column++, out += pixel, dOut += pixel) {
      const corner = row * strideDown * rowBytes + column * strideAcross * pixel;
      for (let at = 0; at < pixel; at += 16) {
        const bytes = pixel - at,
          most = Lanes.load(out + at, bytes);
        let unclaimed = Lanes.load(dOut + at, bytes);
        for (let line = 0; line < lines; line++) {
          for (let across = at; across < lineBytes; across += pixel) {
            const place = corner + line * rowBytes + across;
            const isMost = f32x4.eq(Lanes.load(image + place, bytes), most);
            Lanes.store(
              dImage + place,
              bytes,
              f32x4.add(Lanes.load(dImage + place, bytes), v128.and(unclaimed, isMost)),
            );
            unclaimed = v128.andnot(unclaimed, isMost);
          }
        }
      }
    }
  }
}
