// What the compiler shows to users of the package, read from the built declaration files.
import { fileURLToPath } from 'node:url'
import { isIdentifier, isVariableDeclaration } from 'typescript/ast'
import { API, ModuleKind, SymbolFlags } from 'typescript/sync'

const COMMENT = /^ *\/\*\*[\s\S]*?\*\/\n/gm
const PRIVATE_MEMBER = /^ *(#private|private (?!constructor).*);\n/gm

/** For each declaration file: its exports, then the types that they mention. Generated types are only named. */
export function declarationsIn(paths) {
  const files = paths.map((path) => fileURLToPath(new URL(`../../${path}`, import.meta.url)))
  const api = new API()
  try {
    const program = api.createProgram(files, { module: ModuleKind.NodeNext, types: [] })
    const { checker } = program.getProject()
    const resolve = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    const exported = files.map((file) =>
      checker.getExportsOfModule(checker.getSymbolOfSourceFile(file)).map((it) => [it.name, resolve(it)]),
    )
    const all = new Set(exported.flat().map(([, symbol]) => symbol))
    return exported.map((exports) => {
      const mentioned = new Set()
      const follow = (symbol) => {
        for (const identifier of nodesOf(symbol).flatMap(identifiersIn)) {
          const found = checker.getSymbolAtLocation(identifier)
          const target = found && resolve(found)
          if (!target || all.has(target) || mentioned.has(target) || nodesOf(target).length === 0) continue
          mentioned.add(target)
          follow(target)
        }
      }
      for (const [, symbol] of exports) follow(symbol)
      const own = exports.map(([name, symbol]) => [name, textOf(symbol, name)])
      const others = [...mentioned].map((symbol) => [symbol.name, textOf(symbol, symbol.name)])
      const tail = others.length > 0 ? `\n// Not exported, but part of the above\n\n${inOrder(others)}` : ''
      return inOrder(own) + tail
    })
  } finally {
    api.close()
  }
}

/** Its top-level declarations in our own files. */
function nodesOf(symbol) {
  return symbol.declarations
    .filter(({ path }) => !/\/(node_modules|generated)\//.test(path) && path.includes('/dist/'))
    .map((handle) => handle.resolve())
    .map((node) => (isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent === node.getSourceFile())
}

function identifiersIn(node) {
  const found = isIdentifier(node) ? [node] : []
  node.forEachChild((child) => void found.push(...identifiersIn(child)))
  return found
}

function textOf(symbol, name) {
  const text = nodesOf(symbol)
    .map((node) => node.getText().replace(/^(export )?(declare )?/, ''))
    .join('\n')
    .replace(COMMENT, '')
    .replace(PRIVATE_MEMBER, '')
    .replace(/\n \|/g, ' |')
  if (text === '') return `${name} (generated, or of a dependency)`
  return name === symbol.name ? text : `${name} = ${text}`
}

function inOrder(named) {
  return named
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([, text]) => `${text}\n`)
    .join('')
}
