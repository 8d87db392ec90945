// Packing values by a format string, for the payloads of plugin messages.
import { messageOf, ProtocolError, RussetError } from './errors.ts'
import { MAX_STRING_LENGTH, WireReader, WireWriter } from './wire.ts'

interface Read {
  1: number
  2: number
  4: number
  8: bigint
  i: number
  I: bigint
  s: string
  B: Buffer
}
type Written = Omit<Read, 8 | 'I' | 'B'> & { 8: bigint | number; I: bigint | number; B: Uint8Array }

/** A tuple for a literal format, and an array for any other string. */
type Values<Format extends string, Types> = string extends Format
  ? Types[keyof Types][]
  : Format extends `${infer Letter}${infer Rest}`
    ? [
        Types[(Letter extends `${infer Width extends number}` ? Width : Letter) & keyof Types],
        ...Values<Rest, Types>,
      ]
    : []

interface Field {
  read(reader: WireReader): Read[keyof Read]
  write(writer: WireWriter, value: unknown): void
}

const FIELDS: Record<string, Field> = {
  1: { read: (from) => from.i8(), write: (to, value) => to.i8(Number(integer(value, 8))) },
  2: { read: (from) => from.i16(), write: (to, value) => to.i16(Number(integer(value, 16))) },
  4: { read: (from) => from.i32(), write: (to, value) => to.i32(Number(integer(value, 32))) },
  8: { read: (from) => from.i64(), write: (to, value) => to.i64(integer(value, 64)) },
  i: { read: (from) => from.varInt(), write: (to, value) => to.varInt(Number(integer(value, 32))) },
  I: { read: (from) => from.varLong(), write: (to, value) => to.varLong(integer(value, 64)) },
  s: {
    read: (from) => from.string(),
    write(to, value) {
      if (typeof value !== 'string') throw new TypeError('expected a string')
      to.string(value, MAX_STRING_LENGTH)
    },
  },
  B: {
    read: (from) => Buffer.from(from.byteArray(from.remaining)),
    write(to, value) {
      if (!(value instanceof Uint8Array)) throw new TypeError('expected bytes')
      to.byteArray(value)
    },
  },
}

/** Writes a value for each letter: `1` `2` `4` `8` bytes wide, `i` VarInt, `I` VarLong, `s` string, `B` bytes. */
export function pack<Format extends string>(format: Format, ...values: Values<Format, Written>): Buffer {
  const fields = fieldsOf(format)
  if (values.length !== fields.length) {
    throw new RussetError('bad-field', `"${format}" takes ${fields.length} values, not ${values.length}`)
  }
  const writer = new WireWriter()
  for (const [index, field] of fields.entries()) {
    try {
      field.write(writer, values[index])
    } catch (cause) {
      const place = `value ${index + 1} of "${format}"`
      throw new ProtocolError('bad-field', messageOf(cause), { place, cause })
    }
  }
  return writer.finish()
}

/** The reverse of `pack`. Bytes must be used up, whereas a reader is left after the last value. */
export function unpack<Format extends string>(
  format: Format,
  source: Uint8Array | WireReader,
): Values<Format, Read> {
  const reader = source instanceof Uint8Array ? new WireReader(source) : source
  const values = fieldsOf(format).map((field) => field.read(reader))
  if (reader !== source) reader.expectEnd()
  return values as Values<Format, Read>
}

function fieldsOf(format: string): Field[] {
  return [...format].map((letter) => {
    const field = FIELDS[letter]
    if (field) return field
    throw new RussetError(
      'bad-format',
      `"${letter}" in "${format}" is none of ${Object.keys(FIELDS).join(' ')}`,
    )
  })
}

/** Signed, as Java has them. An unsigned value that fits the width gives the same bits. */
function integer(value: unknown, bits: number): bigint {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value))
    throw new TypeError('expected a whole number')
  const whole = BigInt(value as number | bigint)
  const signed = BigInt.asIntN(bits, whole)
  if (signed === whole || BigInt.asUintN(bits, whole) === whole) return signed
  throw new RangeError(`${whole} does not fit ${bits} bits`)
}
