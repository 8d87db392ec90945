// The edits that corrections.yml and versions.yml can make to a schema. docs/protocol.md lists them.

const EDITS = {
  replace(type, replacements) {
    for (const [name, replacement] of Object.entries(replacements)) {
      const has = (field) => field.name === name
      for (const fields of find(type, 'container', `a field named ${name}`, (fields) => fields.some(has))) {
        const added = Array.isArray(replacement) ? replacement : [{ name, ...replacement }]
        fields.splice(fields.findIndex(has), 1, ...structuredClone(added))
      }
    }
  },
  append(type, fields) {
    find(type, 'container')[0].push(...fields)
  },
  remove(type, removed) {
    editNames(type, (names) => {
      for (const name of removed) if (!names.includes(name)) throw new Error(`has no name ${name}`)
      return names.filter((name) => !removed.includes(name))
    })
    for (const { fields } of find(type, 'switch')) for (const name of removed) delete fields[name]
  },
  insert(type, inserted) {
    editNames(type, (names) => {
      for (const [id, name] of Object.entries(inserted)) names.splice(Number(id), 0, name)
      return names
    })
  },
  cases(type, cases) {
    const [{ fields }] = find(type, 'switch')
    for (const [key, layout] of Object.entries(cases)) {
      if (layout === null) delete fields[key]
      else fields[key] = layout
    }
  },
}

/** `where` names the change in an error. One that finds nothing to edit is an error, so none goes stale. */
export function applyChange(schema, { in: section, type: name, within, define, ...edits }, where) {
  const { types } = section ? section.split('.').reduce((parent, key) => parent[key], schema) : schema
  Object.assign(types, structuredClone(define))
  for (const [edit, argument] of Object.entries(edits)) {
    try {
      if (!types[name]) throw new Error('does not exist')
      if (!EDITS[edit]) throw new Error(`cannot be edited with ${edit}`)
      const type = within ? find(types[name], 'switch')[0].fields[within] : types[name]
      EDITS[edit](type, structuredClone(argument))
    } catch (error) {
      throw new Error(`${where}: ${name} ${error.message}`)
    }
  }
}

function editNames(type, edit) {
  const [mapper] = find(type, 'mapper')
  if (Object.keys(mapper.mappings).some((id, index) => Number(id) !== index))
    throw new Error('has gaps in its ids')
  mapper.mappings = { ...edit(Object.values(mapper.mappings)) }
}

/** The arguments of every type of this kind within `root`, outermost first. */
function find(root, kind, wanted = `a ${kind}`, matches = () => true) {
  const found = []
  const visit = (node) => {
    if (typeof node !== 'object') return
    if (node[0] === kind && matches(node[1])) found.push(node[1])
    Object.values(node).forEach(visit)
  }
  visit(root)
  if (found.length === 0) throw new Error(`lacks ${wanted}`)
  return found
}
