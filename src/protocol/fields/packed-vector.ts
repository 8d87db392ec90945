// Velocities from 1.21.9 on: three 15-bit fractions of a whole-numbered scale, or one zero byte for none.
import type { Vector, WireReader, WireWriter } from '../wire.ts'

const STEPS = 32_766
const SMALLEST = 1 / STEPS
const LARGEST = 2 ** 34 - 1
/** The scale's two low bits come first; this flag says that a VarInt with the others follows. */
const SCALE_CONTINUES = 4

/** Rounding can leave a vector that fits a smaller scale than it was sent with, and so other bytes. */
const oversizedScales = new WeakMap<Vector, number>()

export function readPackedVector(reader: WireReader): Vector {
  const first = reader.u8()
  if (first === 0) return { x: 0, y: 0, z: 0 }
  const low = first | (reader.u8() << 8)
  const high = reader.u32()
  const scale = (first & 3) + (first & SCALE_CONTINUES ? (reader.varInt() >>> 0) * 4 : 0)
  const vector = {
    x: unpack((low >>> 3) | (high << 13)) * scale,
    y: unpack(high >>> 2) * scale,
    z: unpack(high >>> 17) * scale,
  }
  if (scaleFor(vector) !== scale) oversizedScales.set(vector, scale)
  return vector
}

export function writePackedVector(writer: WireWriter, vector: Vector): void {
  const needed = scaleFor(vector)
  if (!(needed <= LARGEST)) throw new RangeError(`a vector's parts must be numbers within ±${LARGEST}`)
  const scale = Math.max(needed, oversizedScales.get(vector) ?? 0)
  if (scale === 0) {
    writer.u8(0)
    return
  }
  const x = pack(vector.x / scale)
  const low = (x << 3) | (scale > 3 ? SCALE_CONTINUES : 0) | (scale % 4)
  writer.u8(low & 0xff).u8((low >> 8) & 0xff)
  writer.i32((x >>> 13) | (pack(vector.y / scale) << 2) | (pack(vector.z / scale) << 17))
  if (scale > 3) writer.varInt(Math.floor(scale / 4) | 0)
}

function scaleFor({ x, y, z }: Vector): number {
  const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z))
  return largest < SMALLEST ? 0 : Math.ceil(largest)
}

function unpack(bits: number): number {
  return (Math.min(bits & 0x7fff, STEPS) * 2) / STEPS - 1
}

function pack(fraction: number): number {
  return Math.round((fraction * 0.5 + 0.5) * STEPS)
}
