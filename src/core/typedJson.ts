const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };

/** JSON that also carries typed arrays (little-endian, base64) and non-finite numbers, exactly. */
export function stringifyTyped(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (!ArrayBuffer.isView(item)) return item;
    const base64 = Buffer.from(item.buffer, item.byteOffset, item.byteLength).toString('base64');
    return { $array: item.constructor.name, base64 };
  });
}

export function parseTyped<T>(text: string): T {
  return JSON.parse(text, (_key, item: unknown) => {
    if (!item || typeof item !== 'object') return item;
    if ('$number' in item) return Number(item.$number);
    if (!('$array' in item && 'base64' in item)) return item;
    const bytes = Uint8Array.from(Buffer.from(String(item.base64), 'base64'));
    return new ARRAYS[item.$array as keyof typeof ARRAYS](bytes.buffer);
  }) as T;
}
