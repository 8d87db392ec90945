import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { RUSSET } from '../support/cli.ts'
import { wrappedFolder } from '../support/russet-run.ts'
import { eventually, isAlive, journal } from '../support/wrapped.ts'

const hasScript = String(spawnSync('script', ['--version']).stdout).includes('util-linux')

function onTerminal(command) {
  const dir = wrappedFolder()
  const env = { ...process.env, TERM: 'xterm', SHELL: '/bin/sh', NODE: process.execPath, RUSSET }
  const script = spawn('script', ['-qec', command, '/dev/null'], { cwd: dir, env })
  onTestFinished(() => void script.kill('SIGKILL'))
  let screen = ''
  script.stdout.on('data', (text) => {
    screen += text
  })
  return { dir, script, screen: () => screen }
}

describe.runIf(hasScript)('on a terminal', () => {
  test('output spares a half-typed line, history outlives Ctrl-D, and Ctrl-C stops', async () => {
    const { dir, script, screen } = onTerminal('exec "$NODE" "$RUSSET" run')
    await eventually(() => expect(screen()).toContain('The server is ready'))
    script.stdin.write('print hello\rsay ha')
    await eventually(() => expect(screen().split('\x1b[0Jhello\r\n')[1]).toContain('> say ha'))
    script.stdin.write('lf\r')
    await eventually(() => expect(journal(dir)).toContain('say half'))
    const before = screen().length
    script.stdin.write('\x04')
    await eventually(() => expect(screen().slice(before)).toContain('> '))
    script.stdin.write('\x1b[A\r\x03')
    expect(await once(script, 'exit')).toEqual([0, null])
    expect(journal(dir).slice(1)).toEqual(['print hello', 'say half', 'say half', 'stop'])
  })

  test('under nohup, a hang-up stops nothing', async () => {
    const { dir, script } = onTerminal('cat | nohup "$NODE" "$RUSSET" run')
    const read = (file) => readFileSync(join(dir, file), 'utf8')
    await eventually(() => expect(read('nohup.out')).toContain('The server is ready'))
    const { pid } = JSON.parse(read('.russet/state.json')).running.russet
    onTestFinished(() => {
      process.kill(pid, 'SIGTERM')
      // It writes to its folder until it is gone.
      return eventually(() => expect(isAlive(pid)).toBe(false))
    })
    process.kill(pid, 'SIGHUP')
    script.stdin.write('print still here\n')
    await eventually(() => expect(read('nohup.out')).toContain('still here'))
    expect(read('nohup.out')).not.toContain('Shutting down')
  })
})
