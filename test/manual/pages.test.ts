// What every page shows: its russet.yml, its command lines and its links. A library's tests run its page's TypeScript.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, normalize } from 'node:path'
import { expect, test } from 'vitest'
import { COMMANDS } from '../../src/app/commands.ts'
import { loadConfig } from '../../src/app/config/load.ts'
import { parseCommandLine } from '../../src/cli/mca-selector/command-line.ts'
import { isMcaSelectorLine } from '../../src/cli/mca-selector/recognize.ts'
import { readCommandLine } from '../../src/cli/potato-peeler/command-line.ts'
import { isPotatoPeelerLine } from '../../src/cli/potato-peeler/recognize.ts'
import { createProgram } from '../../src/cli/program.ts'
import { parseFields } from '../../src/edit/change/fields.ts'
import { parseQuery } from '../../src/edit/query/parse.ts'
import { tempDir } from '../support/temp.ts'

const MANUAL = readdirSync('docs')
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name))
const BLOCK = /```(\w*)\n(.*?)```/gs

const read = (page) => readFileSync(page, 'utf8')
const proseOf = (page) => read(page).replace(BLOCK, '')
const matchesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match)
const blocksIn = (page, language) =>
  [...read(page).matchAll(BLOCK)].filter(([, name]) => name === language).map(([, , code]) => code)

/** Checks all that `find` gives for each page, and reports every failure with its page. */
async function checkAll(find, check) {
  const found = ['README.md', ...MANUAL].flatMap((page) => find(page).map((item) => ({ page, item })))
  expect(found.length).toBeGreaterThan(10)
  const failures = []
  for (const { page, item } of found) {
    try {
      await check(item, page)
    } catch (error) {
      failures.push(`${page}: ${item}: ${error.message}`)
    }
  }
  expect(failures).toEqual([])
}

test('each russet.yml is valid', () =>
  checkAll(
    (page) => blocksIn(page, 'yaml'),
    (yaml) => loadConfig(join(tempDir({ 'russet.yml': yaml }), 'russet.yml'), {}),
  ))

test('each command line parses, with its query and its fields', () =>
  checkAll(
    (page) => matchesIn(blocksIn(page, 'sh').join(''), /^[^#\n]*?(?<!\S)russet (?!russet )(\S.*)/gm),
    async (line) => {
      const args = wordsOf(line)
      if (isMcaSelectorLine(args)) parseCommandLine(args).need('mode')
      else if (isPotatoPeelerLine(args)) await readAsPotatoPeeler(args)
      else withoutActions(createProgram()).parse(args, { from: 'user' })
    },
  ))

test('the commands and flags that the text names exist', () => {
  const program = createProgram()
  return checkAll(
    (page) => matchesIn(proseOf(page), /`russet ([a-z][^`]*)`/g),
    (line) => {
      if (isConsoleLine(line)) return
      const words = line.split(/\s+/)
      let command = program
      while (command.commands.length > 0 && /^[a-z]/.test(words[0] ?? '')) {
        const word = words.shift()
        command = command.commands.find((inner) => inner.name() === word) ?? expect.fail('no such command')
      }
      const flags = ['--help', ...command.options.map(({ long }) => long)]
      for (const flag of matchesIn(line, /(--[a-z-]+)/g)) expect(flags).toContain(flag)
    },
  )
})

test('each relative link leads to a file, and to its heading', () =>
  checkAll(
    (page) => matchesIn(proseOf(page), /(?:\]\(|^\[\w+\]: )(?!https?:)([^\s)]+)/gm),
    (link, page) => {
      const [path, anchor] = link.split('#')
      const file = path ? join(dirname(page), path) : page
      expect(existsSync(file), 'no such file').toBe(true)
      if (anchor) expect(matchesIn(proseOf(file), /^#+ (.*)/gm).map(anchorOf)).toContain(anchor)
    },
  ))

test("the README's tables list every page", () => {
  const listed = matchesIn(read('README.md'), /^\| \[.*?\]\((.*?)\)/gm).map((path) => normalize(path))
  expect(listed.sort()).toEqual([...MANUAL].sort())
})

test('the pages on plugins and libraries list each error code that their users can meet', () => {
  const ofCommandsOnly =
    /^(bad-(duration|host|intent|protected-line|undo-data)|newer-format|nothing-to-undo|other-world|unexpected-tag)$/
  const [tables] = /^\| Plugins .*^\| Project /ms.exec(read('README.md'))
  const text = matchesIn(tables, /\]\((.*?)\)/g)
    .map(proseOf)
    .join('')
  const codes = read('test/promises/surface/error-codes.txt').trim().split('\n')
  expect(codes.filter((code) => !ofCommandsOnly.test(code) && !text.includes(`\`${code}\``))).toEqual([])
})

function anchorOf(heading) {
  return heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-')
}

/** As a shell splits a line, up to its comment. */
function wordsOf(line) {
  const words = line.match(/'[^']*'|"[^"]*"|#.*|\S+/g).filter((word) => !word.startsWith('#'))
  return words.map((word) => word.replace(/^(['"])(.*)\1$/, '$2'))
}

/** In a folder with the `potatopeeler.args` that the manual shows. */
async function readAsPotatoPeeler(args) {
  const before = process.cwd()
  process.chdir(tempDir({ 'potatopeeler.args': blocksIn('docs/potatopeeler.md', '')[0] }))
  await readCommandLine(args).finally(() => process.chdir(before))
}

function isConsoleLine(line) {
  return COMMANDS.some(({ name, takesDuration }) =>
    takesDuration ? line.startsWith(`${name} `) : line === name,
  )
}

function withoutActions(command) {
  command.configureOutput({ writeErr() {} })
  for (const inner of command.commands) withoutActions(inner)
  if (command.commands.length > 0) return command
  return command.action(() => {
    const { query, fields } = command.opts()
    if (query) parseQuery(query)
    if (fields) parseFields(fields)
    if (command.name() === 'console' && command.args[0] === 'russet')
      expect(command.args.slice(1).join(' ')).toSatisfy(isConsoleLine)
  })
}
