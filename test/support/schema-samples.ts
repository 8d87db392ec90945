// Random packets in minecraft-protocol's own shapes, made from its schemas without any of Russet's code.
import minecraftData from 'minecraft-data'
import protocol from 'minecraft-protocol'

const SIDES = { clientbound: 'toClient', serverbound: 'toServer' }
const BITS = { u8: 8, u16: 16, u32: 32, i8: 8, i16: 16, i32: 32, varint: 32 }

/** A function that gives whole numbers below its argument, the same ones for the same seed. */
export function seededRandom(seed) {
  let state = seed
  return (below) => {
    state = (state + 0x9e3779b9) | 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35)
    return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * below)
  }
}

/** Yields `count` samples of every packet of a version, with minecraft-protocol's bytes and its reading of them. */
export function* samplesOf(version, count, random) {
  const schema = minecraftData(version).protocol
  for (const state of Object.keys(schema).filter((key) => key !== 'types')) {
    for (const [direction, side] of Object.entries(SIDES)) {
      const types = { ...schema[state][side].types, ...schema.types }
      const { proto } = protocol.createSerializer({ version, state, isServer: direction === 'clientbound' })
      const [{ type: mapper }, { type: choice }] = types.packet[1]
      for (const name of Object.values(mapper[1].mappings)) {
        for (let index = 0; index < count; index++) {
          const sampler = new Sampler(types, random)
          const params = sampler.value(choice[1].fields[name] ?? 'void', [], 0)
          // Zeroed, because the serializer skips over some bytes that must be zero.
          const bytes = Buffer.alloc(proto.sizeOf({ name, params }, 'packet'))
          proto.write({ name, params }, bytes, 0, 'packet')
          const parse = () => proto.parsePacketBuffer('packet', Buffer.from(bytes)).data.params ?? {}
          yield { state, direction, name, bytes, parse, touched: sampler.touched }
        }
      }
    }
  }
}

class Sampler {
  /** The names of the types and choices that the sample is made of. */
  touched = new Set()

  constructor(types, random) {
    this.types = types
    this.random = random
  }

  pick(choices) {
    return choices[this.random(choices.length)]
  }

  integer(bits, isSigned) {
    const size = 1 + this.random(bits)
    return this.random(2 ** size) - (isSigned ? 2 ** (size - 1) : 0)
  }

  value(type, scopes, depth) {
    if (typeof type === 'string') return this.named(type, scopes, depth)
    const [kind, options] = type
    const child = (inner) => this.value(inner, scopes, depth + 1)
    const list = (length, make) => Array.from({ length }, make)
    const length = () => {
      if (typeof options.count === 'string') return lookUp(options.count, scopes)
      return options.count ?? this.random(depth > 8 ? 1 : 3)
    }
    switch (kind) {
      case 'container':
        return this.container(options, scopes, depth)
      case 'switch':
        this.touched.add(lookUp(options.compareTo, scopes))
        return child(options.fields[lookUp(options.compareTo, scopes)] ?? options.default ?? 'void')
      case 'option':
        return depth < 12 && this.random(3) ? child(options) : undefined
      case 'array':
        return list(length(), () => child(options.type))
      case 'buffer':
        return Buffer.from(list(length(), () => this.random(256)))
      case 'pstring':
        return this.pick(['', 'minecraft:stone', 'é玩🥔', 'x'.repeat(200)])
      case 'mapper':
        return this.pick(Object.values(options.mappings))
      case 'bitfield':
        return Object.fromEntries(options.map(({ name, size, signed }) => [name, this.integer(size, signed)]))
      case 'bitflags':
        return Object.fromEntries(options.flags.map((name) => [name, this.random(2) === 0]))
      case 'entityMetadataLoop':
        return list(this.random(5), () => ({ ...child(options.type), key: this.random(31) }))
      case 'topBitSetTerminatedArray':
        return list(1 + this.random(3), () => ({ ...child(options.type), slot: this.random(8) }))
      case 'registryEntryHolder':
        if (this.random(2)) return { [options.baseName]: this.random(300) }
        return { [options.otherwise.name]: child(options.otherwise.type) }
      case 'registryEntryHolderSet':
        if (this.random(2)) return { [options.base.name]: child('string') }
        return { [options.otherwise.name]: list(this.random(3), () => child('varint')) }
      default:
        return child([this.types[kind][0], { ...this.types[kind][1], ...options }])
    }
  }

  named(name, scopes, depth) {
    this.touched.add(name)
    if (BITS[name]) return this.integer(BITS[name], name[0] !== 'u')
    if (/^(anon\w+|optional|compressed)?nbt$/i.test(name))
      return /optional|compressed/i.test(name) && this.random(2) ? undefined : this.nbt()
    const make = {
      void: () => undefined,
      bool: () => this.random(2) === 0,
      f32: () => this.integer(20, true) / 8,
      f64: () => this.integer(32, true) / 7,
      i64: () => BigInt(this.integer(32, true)) * 0xfedcba98n,
      u64: () => BigInt(this.integer(32, false)) * 0xfedcba98n,
      // minecraft-protocol treats a VarLong as a VarInt.
      varlong: () => this.integer(31, false),
      UUID: () => `${(2 ** 31 + this.random(2 ** 31)).toString(16)}-44e9-4726-a5be-fca90e38aaf5`,
      restBuffer: () => Buffer.alloc(this.random(5), 0xab),
      lpVec3: () => ({ x: this.integer(16, true) / 99, y: this.integer(8, true) / 99, z: this.random(2) }),
    }[name]
    return make ? make() : this.value(this.types[name], scopes, depth)
  }

  nbt() {
    return { type: 'compound', name: '', value: { n: { type: 'int', value: this.integer(32, true) } } }
  }

  container(fields, outer, depth) {
    const object = {}
    const scopes = [...outer, object]
    const later = JSON.stringify(fields)
    for (const { name, anon, type } of fields) {
      const isCount = later.includes(`"count":"${name}"`)
      const value = isCount ? this.random(depth > 8 ? 1 : 3) : this.value(type, scopes, depth)
      Object.assign(object, anon ? value : { [name]: value })
      // Chance alone would seldom hit the numbers and strings that choose what follows.
      for (const key of anon ? Object.keys(value ?? {}) : [name]) {
        const keys = this.keysComparedWith(key, fields)
        if (keys.length === 0 || this.random(5) === 0) continue
        if (typeof object[key] === 'number') object[key] = Number(this.pick(keys)) || 0
        else if (type === 'string') object[key] = this.pick(keys)
      }
    }
    return object
  }

  keysComparedWith(name, node) {
    if (typeof node !== 'object') return []
    const isMatch = node[1]?.compareTo?.replaceAll('../', '') === name
    const own = isMatch ? Object.keys((node[0] === 'switch' ? node : this.types[node[0]])[1].fields) : []
    return [...own, ...Object.values(node).flatMap((child) => this.keysComparedWith(name, child))]
  }
}

function lookUp(path, scopes) {
  const [name, member] = path.replaceAll('../', '').split('/')
  const visible = scopes.slice(0, scopes.length - path.split('../').length + 1)
  const value = visible.findLast((scope) => name in scope)?.[name]
  return member ? value[member] : value
}
