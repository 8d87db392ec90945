// What a newcomer types first.
import { expect, test } from 'vitest'
import { russet } from '../support/cli.ts'
import { tempDir } from '../support/temp.ts'

test.for([
  ['pel', "russet: unknown command 'pel'\n(Did you mean peel?)\n"],
  ['run server', 'give --config <folder>'],
  ['start', '"russet run" starts Russet'],
  ['stop', '"russet console stop" stops the server'],
  ['plugins reload', 'from a shell, use: russet console russet plugins reload\n'],
])('russet %s says what to type', ([line, advice]) => {
  expect(russet(line.split(' '), { cwd: tempDir() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(advice),
  })
})

test('the reason for a failed start is the last line of the log', () => {
  const dir = tempDir({
    'russet.yml': JSON.stringify({
      listen: '127.0.0.1:0',
      admin: { listen: '127.0.0.1:0' },
      proxy: { sessionServer: 'http://127.0.0.1:1' },
    }),
  })
  const { status, stderr } = russet(['run', '--config', dir])
  expect(stderr.trim().split('\n').at(-1)).toContain('server.jar: no such file')
  expect(status).toBe(1)
})
