import { FunctionBody, placeBits } from './function-body.js'
import { PRIMITIVES } from './primitives.js'

/** A function that writes a value of the layout to a FieldWriter. */
export function emitWriter(layout, constants) {
  const body = new FunctionBody(layout, constants)
  if (layout.isRecursive) body.add('w.descend()')
  write(layout.node, 'value', body)
  if (layout.isRecursive) body.add('w.ascend()')
  return `export function write_${layout.id}(w, value) {\n${body.lines.join('\n')}\n}\n`
}

function write(node, value, body) {
  WRITERS[node.kind](node, value, body)
}

const WRITERS = {
  void() {},
  primitive: ({ name }, value, body) => body.add(`w.${PRIMITIVES[name][0]}(${value})`),
  named: ({ layout }, value, body) => body.add(`write_${layout.id}(w, ${value})`),

  container({ fields }, value, body) {
    body.scopes.push(new Map())
    body.add(`w.object(${value})`)
    for (const field of fields) {
      // A count follows from what it counts, so that adding an element is one edit.
      const counted = field.name && fields.find(({ node }) => node.count === field.name)
      let member = value
      if (field.name) {
        body.add(`w.field = '${counted ? counted.name : field.name}'`)
        member = body.hold(counted ? `w.lengthOf(${value}.${counted.name})` : `${value}.${field.name}`)
      }
      write(field.node, member, body)
      body.declare(field, member)
    }
    body.scopes.pop()
  },

  switch: (node, value, body) => body.switchOn(node, (branch) => write(branch, value, body)),

  option({ of }, value, body) {
    body.add(`if (w.isPresent(${value})) {`)
    write(of, value, body)
    body.add('}')
  },

  buffer({ count }, value, body) {
    writeCount(count, value, body)
    body.add(`w.rest(${value})`)
  },

  array({ count, of }, value, body) {
    writeCount(count, value, body)
    loop(of, value, body)
  },

  untilByte({ end, of }, value, body) {
    loop(of, value, body)
    body.add(`w.u8(${end})`)
  },

  whileTopBit({ of }, value, body) {
    const [start, element] = [body.newName(), body.newName()]
    body.add(`let ${start} = -1\nfor (const ${element} of w.filledList(${value})) {`)
    body.add(`if (${start} >= 0) w.bytes[${start}] |= 0x80\n${start} = w.length`)
    write(of, element, body)
    body.add('}')
  },

  mapper({ of, names }, value, body) {
    const table = body.constant(`new Map(${JSON.stringify(names.map(([id, name]) => [name, Number(id)]))})`)
    write(of, `w.idOf(${value}, ${table})`, body)
  },

  bitfield({ parts }, value, body) {
    const { bits, placed } = placeBits(parts)
    const high = []
    const low = []
    body.add(`w.object(${value})`)
    for (const { name, size, signed, shift } of placed) {
      const part = body.hold(`w.bits(${value}.${name}, ${size}, ${Boolean(signed)})`)
      if (shift < 32) low.push(`${part} << ${shift}`)
      if (shift + size > 32) high.push(shift < 32 ? `${part} >>> ${32 - shift}` : `${part} << ${shift - 32}`)
    }
    if (bits === 64) body.add(`w.i32(${high.join(' | ')})`)
    body.add(`w.u${Math.min(bits, 32)}((${low.join(' | ')}) >>> 0)`)
  },

  bitflags({ of, flags }, value, body) {
    const named = flags.map((name, bit) => `w.flag(${value}.${name}) << ${bit}`)
    body.add(`w.object(${value})`)
    write(of, `(${value}._value & ${-1 << flags.length} | ${named.join(' | ')}) >>> 0`, body)
  },

  holder({ idName, name, of }, value, body) {
    body.add(
      `w.object(${value})\nif (${value}.${idName} !== undefined) w.holderId(${value}.${idName})\nelse {\nw.u8(0)`,
    )
    write(of, body.hold(`${value}.${name}`), body)
    body.add('}')
  },

  holderSet({ tagName, name }, value, body) {
    body.add(`w.object(${value})\nif (${value}.${tagName} !== undefined) w.u8(0).text(${value}.${tagName})`)
    body.add(`else w.varInt(w.lengthOf(${value}.${name}) + 1).varInts(${value}.${name})`)
  },
}

function writeCount(count, value, body) {
  if (typeof count === 'object') write(count, `w.lengthOf(${value})`, body)
  else body.add(`w.expectLength(${value}, ${typeof count === 'number' ? count : body.lookUp(count).code})`)
}

function loop(node, list, body) {
  const element = body.newName()
  body.add(`for (const ${element} of w.list(${list})) {`)
  write(node, element, body)
  body.add('}')
}
