// Generates docs/commands.md from the real commands. `npm run reference` runs this file and saves the page.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { createProgram } from '../../src/cli/program.ts'

const PAGE = resolve('docs/commands.md')

const nameOf = (command) => (command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name())
const leavesOf = (command) => (command.commands.length > 0 ? command.commands.flatMap(leavesOf) : [command])
const asMarkdown = (text) => text.replace(/[<[|*]/g, '\\$&')
const sentence = (text) => asMarkdown(text[0].toUpperCase() + text.slice(1))
const table = (heading, rows) =>
  [[heading, 'Meaning'], ['---', '---'], ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

function describeCommand(command) {
  const help = command.createHelp()
  const rows = [
    ...command.registeredArguments.map((argument) => [argument.name(), help.argumentDescription(argument)]),
    ...command.options
      .filter((option) => !option.hidden)
      .map((option) => [option.flags, help.optionDescription(option)]),
  ]
  return [
    `${command.parent.parent ? '###' : '##'} ${nameOf(command)}`,
    `\`${help.commandUsage(command)}\`: ${asMarkdown(command.description())}.`,
    table(
      'Argument or flag',
      rows.map(([name, meaning]) => [`\`${name}\``, asMarkdown(meaning)]),
    ),
  ]
}

function describeGroup(group) {
  return [
    `## ${nameOf(group)}`,
    `${sentence(group.description())}.`,
    ...group.commands.flatMap(describeCommand),
  ]
}

test('the page of commands is current', async () => {
  const program = createProgram()
  const index = leavesOf(program).map((command) => [
    `[\`${nameOf(command)}\`](#${nameOf(command).replaceAll(' ', '-')})`,
    sentence(command.description()),
  ])
  const sections = program.commands.flatMap((command) =>
    command.commands.length > 0 ? describeGroup(command) : describeCommand(command),
  )
  const [introduction] = /^.*?-->/s.exec(readFileSync(PAGE, 'utf8'))
  await expect(`${[introduction, table('Command', index), ...sections].join('\n\n')}\n`).toMatchFileSnapshot(
    PAGE,
  )
})
