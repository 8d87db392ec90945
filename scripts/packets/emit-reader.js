import { FunctionBody, placeBits } from './function-body.js'
import { PRIMITIVES } from './primitives.js'

/** A function that reads the layout from a FieldReader. */
export function emitReader(layout, constants) {
  const body = new FunctionBody(layout, constants)
  if (layout.isRecursive) body.add('r.descend()')
  const value = body.hold(read(layout.node, body))
  if (layout.isRecursive) body.add('r.ascend()')
  return `export function read_${layout.id}(r) {\n${body.lines.join('\n')}\nreturn ${value}\n}\n`
}

/** Adds statements to the body, and returns an expression that must be evaluated next. */
function read(node, body) {
  return READERS[node.kind](node, body)
}

const READERS = {
  void: () => 'undefined',
  primitive: ({ name }) => `r.${PRIMITIVES[name][0]}()`,
  named: ({ layout }) => `read_${layout.id}(r)`,
  buffer: ({ count }, body) => `r.copy(${countOf(count, body)})`,

  container({ fields }, body) {
    body.scopes.push(new Map())
    const members = fields.map((field) => {
      const value = body.hold(read(field.node, body))
      body.declare(field, value)
      if (field.name) return `${field.name}: ${value}`
      return field.node.parts?.map(({ name }) => `${name}: ${value}.${name}`).join(', ') ?? `...${value}`
    })
    body.scopes.pop()
    return `{ ${members.join(', ')} }`
  },

  switch(node, body) {
    const value = body.newName()
    body.add(`let ${value}`)
    body.switchOn(node, (branch) => branch.kind === 'void' || body.add(`${value} = ${read(branch, body)}`))
    return value
  },

  option({ of }, body) {
    const value = body.newName()
    body.add(`let ${value}\nif (r.bool()) {`)
    body.add(`${value} = ${read(of, body)}\n}`)
    return value
  },

  array: ({ count, of }, body) =>
    loop(`for (let left = r.elements(${countOf(count, body)}); left > 0; left--) {`, of, body),
  untilByte: ({ end, of }, body) => loop(`while (r.continuesBefore(${end})) {`, of, body),
  whileTopBit: ({ of }, body) => loop('for (let more = true; more; ) {\nmore = r.hasTopBit()', of, body),

  mapper({ of, names }, body) {
    const table = body.constant(`{ ${names.map(([id, name]) => `"${Number(id)}": "${name}"`).join(', ')} }`)
    const id = body.hold(read(of, body))
    return `${table}[${id}] ?? ${id}`
  },

  bitfield({ parts }, body) {
    const { bits, placed } = placeBits(parts)
    const high = bits === 64 && body.hold('r.i32()')
    const low = body.hold(`r.u${Math.min(bits, 32)}()`)
    const members = placed.map(({ name, size, signed, shift }) => {
      // Moves the part to the top of a 32-bit word, from where one shift both extracts and signs it.
      const top = shift + size
      let word = `${low} << ${32 - top}`
      if (top > 32) word = `${high} << ${64 - top}${shift < 32 ? ` | ${low} >>> ${top - 32}` : ''}`
      return `${name}: (${word}) ${signed ? '>>' : '>>>'} ${32 - size}`
    })
    return `{ ${members.join(', ')} }`
  },

  bitflags({ of, flags }, body) {
    const bits = body.hold(read(of, body))
    return `{ _value: ${bits}, ${flags.map((name, bit) => `${name}: (${bits} & ${1 << bit}) !== 0`).join(', ')} }`
  },

  holder({ idName, name, of }, body) {
    const id = body.hold('r.varInt()')
    const value = body.newName()
    body.add(`let ${value}\nif (${id} !== 0) ${value} = { ${idName}: ${id} - 1 }\nelse {`)
    body.add(`${value} = { ${name}: ${read(of, body)} }\n}`)
    return value
  },

  holderSet({ tagName, name }, body) {
    const size = body.hold('r.varInt()')
    return `${size} === 0 ? { ${tagName}: r.text() } : { ${name}: r.varInts(${size} - 1) }`
  },
}

function countOf(count, body) {
  if (typeof count === 'number') return count
  return typeof count === 'string' ? body.lookUp(count).code : read(count, body)
}

function loop(head, element, body) {
  const list = body.hold('[]')
  body.add(head)
  body.add(`${list}.push(${read(element, body)})\n}`)
  return list
}
