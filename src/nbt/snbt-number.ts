import { nbt } from './build.ts'
import { badTag, type Tag } from './tags.ts'
import { excerpt } from './text-cursor.ts'

type WholeType = keyof typeof BITS

const BITS = { byte: 8, short: 16, int: 32, long: 64 }
const SUFFIXES: Record<string, WholeType> = { b: 'byte', s: 'short', i: 'int', l: 'long' }
/** Underscores may stand only between digits. */
const numeral = (digit: string) => `[${digit}](?:[${digit}_]*[${digit}])?`
const DIGITS = numeral('0-9')
const WHOLE = new RegExp(
  `^([+-]?)(0x${numeral('0-9a-f')}|0b${numeral('01')}|${DIGITS})(?:([us]?)([bsil]))?$`,
  'i',
)
const FRACTION = new RegExp(
  `^([+-]?(?:${DIGITS}(?:\\.(?:${DIGITS})?)?|\\.${DIGITS})(?:e[+-]?${DIGITS})?)([fd]?)$`,
  'i',
)
/** The game prints these but cannot read them back. */
const NOT_FINITE = /^(NaN|-?Infinity)([fd])$/
/** Enough for any long in binary with underscores, and few enough that no conversion takes long. */
const MAX_WHOLE_LENGTH = 256

/** The number that an unquoted word stands for; undefined if it does not start like one. */
export function numberFromSnbt(word: string): Tag | undefined {
  const notFinite = NOT_FINITE.exec(word)
  if (notFinite) return nbt[notFinite[2] === 'f' ? 'float' : 'double'](Number(notFinite[1]))
  if (!/^[-+.\d]/.test(word)) return undefined
  const whole = wholeFromSnbt(word, 'int')
  if (whole) return whole
  const [, digits, suffix] = FRACTION.exec(word) ?? []
  if (digits === undefined) throw badTag(`${excerpt(word)} is not a number; as a string it needs quotes`)
  const type = suffix!.toLowerCase() === 'f' ? 'float' : 'double'
  const value = Number(digits.replaceAll('_', ''))
  if (!Number.isFinite(value)) throw badTag(`${excerpt(word)} does not fit the type ${type}`)
  return nbt[type](value)
}

/** An element of an array, which may have no suffix or that of a narrower type. */
export function elementFromSnbt(word: string, type: WholeType): number | bigint {
  // Before 1.21.5 these were bytes in an array too.
  if (word === 'true' || word === 'false') return Number(word === 'true')
  const tag = wholeFromSnbt(word, type)
  if (!tag || BITS[tag.type] > BITS[type]) throw badTag(`an array of ${type}s cannot hold ${excerpt(word)}`)
  return tag.value
}

function wholeFromSnbt(word: string, typeIfBare: WholeType) {
  const [, sign, written, signedness, suffix] = WHOLE.exec(word) ?? []
  if (written === undefined) return undefined
  const type = suffix ? SUFFIXES[suffix.toLowerCase()]! : typeIfBare
  if (written.length > MAX_WHOLE_LENGTH) throw badTag(`${excerpt(word)} does not fit the type ${type}`)
  if (/^0[\d_]/.test(written)) throw badTag(`${excerpt(word)} has a leading zero`)
  const magnitude = BigInt(written.replaceAll('_', ''))
  const isUnsigned = signedness ? signedness.toLowerCase() === 'u' : /^0[xb]/i.test(written)
  if (!isUnsigned) return nbt[type](sign === '-' ? -magnitude : magnitude)
  if (sign === '-' || magnitude >> BigInt(BITS[type]) > 0n) {
    throw badTag(`${excerpt(word)} does not fit an unsigned ${type}`)
  }
  return nbt[type](BigInt.asIntN(BITS[type], magnitude))
}
