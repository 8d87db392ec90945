// What the emitters of readers and writers share.
import { resolved } from './layouts.js'

export class FunctionBody {
  lines = []
  /** A Map for each open container, from field name to its `node` and the `code` that gives its value. */
  scopes = []
  #variables = 0

  /** `constants` collects tables that belong outside the function, as a map from their code to their name. */
  constructor(layout, constants) {
    this.layout = layout
    this.constants = constants
  }

  add(line) {
    this.lines.push(line)
  }

  newName() {
    return `v${this.#variables++}`
  }

  /** Evaluates an expression here and now, since reads must happen in order. */
  hold(expression) {
    if (/^(v\d+|value|undefined)$/.test(expression)) return expression
    const name = this.newName()
    this.add(`const ${name} = ${expression}`)
    return name
  }

  constant(code) {
    if (!this.constants.has(code)) this.constants.set(code, `table${this.constants.size}`)
    return this.constants.get(code)
  }

  /** Makes a field, or the parts of a nameless bit field, known to the switches and counts after it. */
  declare({ name, node }, code) {
    const scope = this.scopes.at(-1)
    if (name) scope.set(name, { node, code })
    else for (const part of node.parts ?? []) scope.set(part.name, { code: `${code}.${part.name}` })
  }

  /** Finds an earlier field by a path such as `../flags/hidden`. */
  lookUp(path) {
    const steps = path.split('/')
    const [name, member] = steps.filter((step) => step !== '..')
    const outwards = steps.filter((step) => step === '..').length
    const field = this.scopes
      .slice(0, this.scopes.length - outwards)
      .findLast((scope) => scope.has(name))
      ?.get(name)
    if (!field) throw this.error(`has no field ${path}`)
    if (!member) return field
    const node = resolved(field.node).kind === 'bitflags' ? { kind: 'primitive', name: 'bool' } : undefined
    return { node, code: `${field.code}.${member}` }
  }

  /** Calls `emitBranch` inside each branch. Keys with the same layout share one. */
  switchOn({ subject, cases, otherwise }, emitBranch) {
    const { node, code } = this.lookUp(subject)
    const branches = new Map()
    for (const [key, branch] of cases) {
      const shape = JSON.stringify(branch, (name, value) => (name === 'layout' ? value.id : value))
      if (!branches.has(shape)) branches.set(shape, { labels: [], branch })
      branches.get(shape).labels.push(`case ${this.#label(key, node, subject)}:`)
    }
    this.add(`switch (${code}) {`)
    for (const { labels, branch } of [...branches.values(), { labels: ['default:'], branch: otherwise }]) {
      this.add(`${labels.join(' ')} {`)
      emitBranch(branch)
      this.add('break }')
    }
    this.add('}')
  }

  error(reason) {
    return new Error(`protocol ${this.layout.first}: ${this.layout.id} ${reason}`)
  }

  /** A key that the field can never equal is a mistake in the data, and would silently skip bytes. */
  #label(key, subjectNode, subject) {
    const node = subjectNode && resolved(subjectNode)
    const isNumber = /^-?\d+$/.test(key)
    const isBoolean = key === 'true' || key === 'false'
    let fits = isNumber || node?.kind === 'switch' || node?.kind === 'option'
    if (node?.kind === 'mapper') fits = node.names.some(([, name]) => name === key)
    else if (node?.name === 'bool') fits = isBoolean
    else if (node?.name === 'string') return JSON.stringify(key)
    if (!fits) throw this.error(`compares ${subject} with ${key}, which it never equals`)
    return isNumber || isBoolean ? key : JSON.stringify(key)
  }
}

/** Where each part of a bit field lies, counted from the least significant bit, and the bits in all. */
export function placeBits(parts) {
  const bits = parts.reduce((sum, { size }) => sum + size, 0)
  let shift = bits
  const placed = parts.map((part) => {
    shift -= part.size
    return { ...part, shift }
  })
  return { bits, placed }
}
