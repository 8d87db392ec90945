/**
 * Whether `other` still equals a decoded value. This runs for every packet that a handler reads, and so does
 * without the prototype, symbol and cycle checks of `isDeepStrictEqual`.
 */
export function isSameValue(decoded: unknown, other: unknown): boolean {
  if (Object.is(decoded, other)) return true
  if (!isObject(decoded) || !isObject(other) || decoded.constructor !== other.constructor) return false
  if (Array.isArray(decoded))
    return decoded.length === other.length && decoded.every((item, index) => isSameValue(item, other[index]))
  if (ArrayBuffer.isView(decoded)) return bytesOf(decoded).equals(bytesOf(other as never))
  if (decoded instanceof Map)
    return isSameValue([...decoded], [...(other as unknown as Map<unknown, unknown>)])
  for (const key in decoded) if (!isSameValue(decoded[key], other[key])) return false
  for (const key in other) if (!(key in decoded)) return false
  return true
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength)
}
