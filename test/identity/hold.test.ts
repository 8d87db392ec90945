import { expect, test } from 'vitest'
import { SKIN } from '../support/session-server.ts'
import { startStrict, VELOCITY } from '../support/strict-run.ts'

test.for([
  ['bridge', undefined],
  ['velocity', VELOCITY],
])(
  'with the identity method %s, the next server knows a held player by their account',
  async ([identity, files]) => {
    const { russet, playAs, sessions } = await startStrict({ files, proxy: { identity } })
    const account = sessions.addAccount('Alex')
    await playAs(account, '1.21.4')
    russet.type('russet restart now')
    const [, seen] = await russet.prints(/Admitted (.*)\n/)
    expect(JSON.parse(seen)).toMatchObject({ id: account.uuid.replaceAll('-', ''), properties: SKIN })
    await expect.poll(russet.output, { timeout: 30_000 }).toMatch(/Alex .* is back on the server/)
    expect(sessions.checks).toHaveLength(1)
  },
)
