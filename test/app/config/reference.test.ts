// Generates the JSON Schema and the manual's table. `npm run reference` runs this file and saves both.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { stringify } from 'yaml'
import { z } from 'zod'
import { KEYS } from '../../../src/app/config/keys.ts'
import { loadConfig } from '../../../src/app/config/load.ts'
import { configSchema } from '../../../src/app/config/schema.ts'

const inProject = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url))
const jsonSchemaOf = (schema) => z.toJSONSchema(schema, { io: 'input', target: 'draft-7' })

test('the JSON Schema is current', async () => {
  const schema = { title: 'russet.yml', ...jsonSchemaOf(configSchema) }
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    inProject('config/russet.schema.json'),
  )
})

test('the table of keys is current', async () => {
  const rows = KEYS.map(({ name, variable, schema }) => {
    const { description, default: value } = jsonSchemaOf(schema)
    expect(description, name).toBeDefined()
    const style = { collectionStyle: 'flow', flowCollectionPadding: false }
    const shown = value === undefined ? 'none' : `\`${stringify(value, style).trim()}\``
    return `| \`${name}\`<br>\`${variable}\` | ${shown} | ${description} |\n`
  })
  const page = inProject('docs/configuration.md')
  const current = readFileSync(page, 'utf8').replace(/(?<=^\|---\|---\|---\|\n)(?:\|.*\n)*/m, () =>
    rows.join(''),
  )
  expect(current).toContain(rows[0])
  await expect(current).toMatchFileSnapshot(page)
})

test('the example is valid', () => {
  expect(loadConfig(inProject('config/russet.yml'), {}).config.restart.schedule).toBe('0 4 * * *')
})
