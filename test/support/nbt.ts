// Fixtures are encoded by prismarine-nbt, so that Russet's reader is not checked against its own writer.
import nbt from 'prismarine-nbt'

/**
 * NBT bytes from plain values: a bigint is a long, a whole number an int, another number a double, a boolean a
 * byte, a typed array an array tag, an array a list and an object a compound.
 */
export function nbtBytes(root) {
  return nbt.writeUncompressed({ ...tagOf(root), name: '' })
}

export function plainNbt(bytes) {
  return nbt.simplify(nbt.parseUncompressed(bytes))
}

export function bytesOf(hex) {
  return Buffer.from(hex.replaceAll(' ', ''), 'hex')
}

function tagOf(value) {
  if (typeof value === 'bigint') return { type: 'long', value: halves(value) }
  if (typeof value === 'number') return { type: Number.isInteger(value) ? 'int' : 'double', value }
  if (typeof value === 'boolean') return { type: 'byte', value: Number(value) }
  if (typeof value === 'string') return { type: 'string', value }
  if (value instanceof Uint8Array) return { type: 'byteArray', value: [...new Int8Array(value)] }
  if (value instanceof Int32Array) return { type: 'intArray', value: [...value] }
  if (value instanceof BigInt64Array) return { type: 'longArray', value: [...value].map(halves) }
  if (Array.isArray(value)) {
    const tags = value.map(tagOf)
    return { type: 'list', value: { type: tags[0]?.type ?? 'end', value: tags.map((tag) => tag.value) } }
  }
  const entries = Object.entries(value).filter(([, child]) => child !== undefined)
  return { type: 'compound', value: Object.fromEntries(entries.map(([name, child]) => [name, tagOf(child)])) }
}

function halves(long) {
  return [Number(BigInt.asIntN(32, long >> 32n)), Number(BigInt.asIntN(32, long))]
}
