// Turns schemas into layouts: trees in which every name is resolved, shared by all versions that agree on them.
import { createHash } from 'node:crypto'
import { PRIMITIVES } from './primitives.js'

export const STATES = ['handshaking', 'status', 'login', 'configuration', 'play']
const DIRECTIONS = { clientbound: 'toClient', serverbound: 'toServer' }
const VOID = { kind: 'void' }

/**
 * `packets` lists every packet of every version. Its `layout` is missing where the data says `unknown` for the
 * packet or for anything in it. A layout has an `id` that is fit for an identifier, its `node`, the layouts it
 * `uses`, and the `first` and `last` protocol that need it.
 */
export function collectLayouts(schemas) {
  const shared = new Map()
  const packets = []
  for (const [protocol, schema] of schemas) {
    for (const state of STATES) {
      for (const [direction, side] of Object.entries(DIRECTIONS)) {
        const own = schema[state]?.[side].types
        if (!own) continue
        const section = new Section({ ...own, ...schema.types }, protocol, shared)
        const [{ type: mapper }, { type: choice }] = own.packet[1]
        for (const [id, name] of Object.entries(mapper[1].mappings)) {
          const layout = section.packetLayout(choice[1].fields[name] ?? 'unknown')
          packets.push({ protocol, state, direction, name, id: Number(id), layout })
        }
      }
    }
  }
  return { packets, layouts: [...shared.values()] }
}

/** The types of one state and direction of one version. */
class Section {
  #mentions = new Map()
  #layouts = new Map()

  constructor(types, protocol, shared) {
    this.types = { ...types, packet_empty: ['container', []] }
    this.protocol = protocol
    this.shared = shared
  }

  packetLayout(type) {
    const name = type === 'void' ? 'packet_empty' : type
    return name === 'unknown' || this.#reach(name).has('unknown') ? undefined : this.#layout(name)
  }

  #layout(name) {
    if (this.#layouts.has(name)) return this.#layouts.get(name)
    const reached = this.#reach(name)
    const definition = [name, ...[...reached].sort()].map((each) => each + this.#mention(each).json).join()
    const key = createHash('sha1').update(definition).digest('hex')
    const isNew = !this.shared.has(key)
    if (isNew) {
      const id = `${name.replace(/^packet_/, '')}_${this.shared.size}`
      this.shared.set(key, { id, first: this.protocol, isRecursive: reached.has(name), uses: new Set() })
    }
    const layout = this.shared.get(key)
    this.#layouts.set(name, layout)
    if (isNew) layout.node = this.#node(this.types[name], layout.uses)
    extendTo(this.protocol, layout)
    return layout
  }

  #node(type, uses) {
    const node = (child) => this.#node(child, uses)
    if (type === 'void') return VOID
    if (typeof type === 'string') {
      if (PRIMITIVES[type]) return { kind: 'primitive', name: type }
      const definition = this.types[type]
      if (!definition || definition === 'native') throw new Error(`${this.protocol}: no type ${type}`)
      // What compares with a field beside it needs that field in scope, so it gets no function of its own.
      if (typeof definition === 'string' || definition[0] === 'switch') return node(definition)
      const layout = this.#layout(type)
      uses.add(layout)
      return { kind: 'named', layout }
    }
    const [kind, options] = type
    switch (kind) {
      case 'container':
        return { kind, fields: options.flatMap((field) => fieldsOf(field, node(field.type))) }
      case 'switch': {
        const cases = Object.entries(options.fields).map(([key, child]) => [key, node(child)])
        return { kind, subject: options.compareTo, cases, otherwise: node(options.default ?? 'void') }
      }
      case 'option':
        return { kind, of: node(options) }
      case 'count':
        return node(options.type)
      case 'array':
      case 'buffer': {
        const count = options.countType ? node(options.countType) : options.count
        return { kind, count, of: options.type && node(options.type) }
      }
      case 'mapper':
        return { kind, of: node(options.type), names: Object.entries(options.mappings) }
      case 'bitfield':
        return { kind, parts: options }
      case 'bitflags':
        return { kind, of: node(options.type), flags: options.flags }
      case 'entityMetadataLoop':
        return { kind: 'untilByte', end: options.endVal, of: node(options.type) }
      case 'topBitSetTerminatedArray': {
        const [first, ...others] = options.type[1]
        return { kind: 'whileTopBit', of: node(['container', [{ ...first, type: 'u7' }, ...others]]) }
      }
      case 'registryEntryHolder':
        return {
          kind: 'holder',
          idName: options.baseName,
          name: options.otherwise.name,
          of: node(options.otherwise.type),
        }
      case 'registryEntryHolderSet':
        return { kind: 'holderSet', tagName: options.base.name, name: options.otherwise.name }
      default: {
        if (!Array.isArray(this.types[kind])) throw new Error(`${this.protocol}: no kind of type ${kind}`)
        return node(
          JSON.parse(JSON.stringify(this.types[kind]).replace(/\$(\w+)/g, (_, name) => options[name])),
        )
      }
    }
  }

  /** The names of all types that a type is made of, at any depth. */
  #reach(name) {
    const reached = new Set(this.#mention(name).names)
    for (const each of reached) for (const next of this.#mention(each).names) reached.add(next)
    return reached
  }

  #mention(name) {
    if (!this.#mentions.has(name)) {
      const definition = PRIMITIVES[name] ? undefined : this.types[name]
      this.#mentions.set(name, { json: JSON.stringify(definition), names: new Set(typeNamesIn(definition)) })
    }
    return this.#mentions.get(name)
  }
}

function typeNamesIn(type) {
  if (type === undefined || type === 'native') return []
  if (typeof type === 'string') return [type]
  const [kind, options] = type
  if (kind === 'option') return typeNamesIn(options)
  if (kind === 'container') return options.flatMap((field) => typeNamesIn(field.type))
  const children = [
    options.type,
    options.default,
    options.otherwise?.type,
    ...Object.values(options.fields ?? {}),
  ]
  return [kind, ...children.flatMap(typeNamesIn)]
}

/** A field without a name adds its own fields to the container around it. */
function fieldsOf({ name, anon }, node) {
  if (!anon) return [{ name, node }]
  return node.kind === 'container' ? node.fields : [{ node }]
}

function extendTo(protocol, layout) {
  if (layout.last === protocol) return
  layout.last = protocol
  for (const used of layout.uses) extendTo(protocol, used)
}

export function resolved(node) {
  return node.kind === 'named' ? resolved(node.layout.node) : node
}
