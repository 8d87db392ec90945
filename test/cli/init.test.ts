import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { russet } from '../support/cli.ts'
import { russetHere } from '../support/in-process.ts'
import { tempDir } from '../support/temp.ts'

async function init(files) {
  const dir = tempDir(files)
  const { status, stderr } = await russetHere(['init'], { cwd: dir })
  expect(status).toBe(0)
  return { dir, stderr, ...loadConfig(join(dir, 'russet.yml'), {}).config }
}

test('takes the port and the jar from the folder, whatever its name', async () => {
  const jar = 'my server #2: ö.jar'
  const { dir, listen, server, restart } = await init({
    'server.properties': 'server-port=25570\r\n',
    [jar]: '',
  })
  expect(listen).toEqual({ host: '0.0.0.0', port: 25570 })
  expect(server.jar).toBe(join(dir, jar))
  expect(restart.schedule).toBeUndefined()
})

test('keeps a server as private as it was', async () => {
  const { listen, stderr } = await init({ 'server.properties': 'server-ip=\\:\\:1' })
  expect(listen).toEqual({ host: '::1', port: 25565 })
  expect(stderr).toMatch(/only at \[::1\]:25565.*\n.*no jar/)
})

test.each([
  [['server.jar', 'fabric-installer.jar', 'fabric-server-launch.jar'], 'fabric-server-launch.jar'],
  [['paper-1.21.4-99.jar', 'paper-1.21.10-5.jar'], 'paper-1.21.10-5.jar'],
])('of %j it picks %s, and says so', async (jars, chosen) => {
  const { dir, server, stderr } = await init(Object.fromEntries(jars.map((jar) => [jar, ''])))
  expect(server.jar).toBe(join(dir, chosen))
  expect(stderr).toContain('check server.jar')
})

test("uses Forge's script", async () => {
  const { dir, server } = await init({ 'run.sh': '', 'user_jvm_args.txt': '', 'forge-installer.jar': '' })
  expect(server.command).toEqual([join(dir, 'run.sh')])
})

test('overwrites nothing, and needs a folder', () => {
  const dir = tempDir({ 'russet.yml': '# mine' })
  expect(russet(['init', dir])).toMatchObject({ status: 2, stderr: expect.stringContaining('already there') })
  expect(readFileSync(join(dir, 'russet.yml'), 'utf8')).toBe('# mine')
  expect(russet(['init', join(dir, 'nowhere')]).status).toBe(2)
})
