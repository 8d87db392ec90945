import { resolved } from './layouts.js'
import { PRIMITIVES } from './primitives.js'

export function emitType(layout) {
  return `type T_${layout.id} = ${typeOf(layout.node).join(' | ')}\n`
}

/** The members of a union, among which `undefined` marks what may be left out. */
function typeOf(node) {
  return [...new Set(TYPES[node.kind](node))]
}

const listOf = ({ of }) => [`Array<${typeOf(of).join(' | ')}>`]

const TYPES = {
  void: () => ['undefined'],
  primitive: ({ name }) => [PRIMITIVES[name][1], ...(PRIMITIVES[name][2] ? ['undefined'] : [])],
  named: ({ layout }) => [`T_${layout.id}`, ...(layout.node.kind === 'option' ? ['undefined'] : [])],
  buffer: () => ['Buffer'],
  option: ({ of }) => [...typeOf(of), 'undefined'],
  array: listOf,
  untilByte: listOf,
  whileTopBit: listOf,
  switch: (node) => branchesOf(node).flatMap(typeOf),
  mapper: ({ names }) => [...names.map(([, name]) => `'${name}'`), 'number'],
  bitfield: (node) => [objectOf(membersOf(node))],
  bitflags: ({ flags }) => [`{ _value?: number; ${flags.map((name) => `${name}: boolean`).join('; ')} }`],
  holder: ({ idName, name, of }) => eitherOf([idName, 'number'], [name, typeOf(of).join(' | ')]),
  holderSet: ({ tagName, name }) => eitherOf([tagName, 'string'], [name, 'number[]']),

  /** Where a named choice decides other fields, testing it narrows them. */
  container(node) {
    const decides = ({ name }) => node.fields.some((field) => name && field.node.subject === name)
    const chooser = node.fields.find((field) => decides(field) && resolved(field.node).kind === 'mapper')
    if (!chooser) return [objectOf(membersOf(node))]
    const choicesByShape = new Map()
    for (const choice of typeOf(resolved(chooser.node))) {
      const members = membersOf({
        ...node,
        fields: node.fields.map((field) => decided(field, chooser.name, choice)),
      })
      const shape = objectOf(members.set(chooser.name, ['\0']))
      choicesByShape.set(shape, [...(choicesByShape.get(shape) ?? []), choice])
    }
    return [...choicesByShape].map(([shape, choices]) => shape.replace('\0', choices.join(' | ')))
  },
}

function decided(field, subject, choice) {
  if (field.node.subject !== subject) return field
  const { cases, otherwise } = field.node
  return { ...field, node: cases.find(([key]) => `'${key}'` === choice)?.[1] ?? otherwise }
}

function branchesOf({ cases, otherwise }) {
  return [...cases.map(([, branch]) => branch), otherwise]
}

/** The properties that a node gives an object, as a map from name to union. */
function membersOf(unresolved) {
  const node = resolved(unresolved)
  if (node.kind === 'bitfield') return new Map(node.parts.map(({ name }) => [name, ['number']]))
  if (node.kind === 'container') {
    return new Map(
      node.fields.flatMap(({ name, node }) => (name ? [[name, typeOf(node)]] : [...membersOf(node)])),
    )
  }
  const branches = node.kind === 'switch' ? branchesOf(node).map(membersOf) : []
  const unionOf = (name) => [...new Set(branches.flatMap((members) => members.get(name) ?? ['undefined']))]
  return new Map(branches.flatMap((members) => [...members.keys()]).map((name) => [name, unionOf(name)]))
}

function objectOf(members) {
  const lines = [...members].map(
    ([name, union]) => `${name}${union.includes('undefined') ? '?' : ''}: ${union.join(' | ')}`,
  )
  return `{ ${lines.join('; ')} }`
}

function eitherOf([a, typeOfA], [b, typeOfB]) {
  return [`{ ${a}: ${typeOfA}; ${b}?: undefined }`, `{ ${a}?: undefined; ${b}: ${typeOfB} }`]
}
