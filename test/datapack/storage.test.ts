import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { checkPack, createPack, loadPack, savePack } from '../../src/datapack/index.ts'
import { CORPUS, withCorpus } from '../support/corpus.ts'
import { filesIn, filesInZip, HAS_PYTHON, mcmeta, python, withCode } from '../support/datapacks.ts'
import { withSteps } from '../support/faults.ts'
import { tempDir } from '../support/temp.ts'

const META = mcmeta({ pack_format: 48 })
const OVERWRITE = { overwrite: true }

describe('folders', () => {
  test('a pack is replaced only when asked, and keeps its .git and modes', async () => {
    const dir = tempDir({ 'p/pack.mcmeta': META, 'p/.git/HEAD': 'ref', 'p/build.sh': '', 'p/gone.txt': '' })
    const path = join(dir, 'p')
    chmodSync(join(path, 'build.sh'), 0o750)
    const pack = await loadPack(path)
    expect(pack.paths()).toEqual(['build.sh', 'gone.txt', 'pack.mcmeta'])
    pack.deleteFile('gone.txt')

    await expect(savePack(pack, path)).rejects.toThrow(withCode('already-exists'))
    await savePack(pack, path, OVERWRITE)
    expect(Object.keys(filesIn(dir)).sort()).toEqual(['p/.git/HEAD', 'p/build.sh', 'p/pack.mcmeta'])
    expect(statSync(join(path, 'build.sh')).mode & 0o777).toBe(0o750)
  })

  test('what is not a pack is never overwritten', async () => {
    const dir = tempDir({
      'home/letter': 'a',
      'world/level.dat': 'b',
      'world/pack.mcmeta': META,
      'd.zip/x': '',
    })
    const before = filesIn(dir)
    for (const name of ['home', 'home/letter', 'world', 'd.zip']) {
      await expect(savePack(createPack(), join(dir, name), OVERWRITE)).rejects.toThrow(withCode('not-a-pack'))
    }
    expect(filesIn(dir)).toEqual(before)
  })

  test('links are followed inside the pack, and nowhere else', async () => {
    const withLink = (target) => {
      const dir = tempDir({ 'p/pack.mcmeta': META, 'p/lib/x': 'in', 'p-secret': 'out' })
      symlinkSync(target, join(dir, 'p/link'))
      return loadPack(join(dir, 'p'))
    }
    expect(`${(await withLink('lib')).getFile('link/x')}`).toBe('in')
    await expect(withLink('../p-secret')).rejects.toThrow('link is a link that leaves the pack')
    await expect(withLink('.')).rejects.toThrow('a folder that holds it')
    await expect(withLink('nowhere')).rejects.toThrow(withCode('unreadable-file'))
  })

  test('a folder above a pack says where the pack is', async () => {
    await expect(loadPack(tempDir({ 'p/pack.mcmeta': META }))).rejects.toThrow('there is p/pack.mcmeta')
  })

  test.each(['p', 'p.zip'])(
    'a kill or a failure at any step of saving %s leaves a whole pack',
    async (name) => {
      const [old, next] = ['old', 'new'].map((text) => {
        const pack = createPack({ description: text })
        pack.set('function', 'a:b', text)
        return pack
      })
      const stateOf = async (dir) => {
        const pack = await loadPack(join(dir, name))
        return `${pack.meta.pack.description} ${pack.get('function', 'a:b')}`
      }
      const dir = tempDir()
      const save = (pack) => savePack(pack, join(dir, name), OVERWRITE)
      await save(old)
      const killed = []
      const keepCopy = () => cpSync(dir, killed[killed.push(tempDir()) - 1], { recursive: true })
      await withSteps(keepCopy, () => save(next))

      expect(new Set(await Promise.all(killed.map(stateOf)))).toEqual(new Set(['old old', 'new new']))
      const displaced = killed.filter((copy) => !existsSync(join(copy, name)))
      expect(displaced.length).toBe(name === 'p' ? 1 : 0)
      for (const copy of displaced) {
        await expect(savePack(next, join(copy, name))).rejects.toThrow(withCode('already-exists'))
        expect([readdirSync(copy), await stateOf(copy)]).toEqual([[name], 'old old'])
      }

      const failLastRename = ({ call, path }) => {
        if (call === 'rename' && path.endsWith('new')) throw new Error('disk full')
      }
      await expect(withSteps(failLastRename, () => save(old))).rejects.toThrow(withCode('cannot-write'))
      expect([readdirSync(dir), await stateOf(dir)]).toEqual([[name], 'new new'])
    },
  )
})

describe.skipIf(!HAS_PYTHON)('zips, beside Python', () => {
  /** `entries` is Python that calls `add`. A `patch` may then change the bytes in `b`. */
  function zipWith(entries, patch = '') {
    const path = join(tempDir(), 'p.zip')
    const script = `z = zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_DEFLATED)
add, meta = z.writestr, sys.argv[2]
${entries}
z.close()
b = bytearray(open(sys.argv[1], 'rb').read())
last = b.rfind(b'PK\\1\\2')
${patch}
open(sys.argv[1], 'wb').write(b)`
    python(script, path, META)
    return path
  }

  test('ours can be read, and are the same each time', async () => {
    const [dir, pack] = [tempDir(), createPack()]
    for (const path of ['__proto__', 'liesmich-ü.txt', 'a/empty'])
      pack.setFile(path, path === 'a/empty' ? '' : path)
    for (const name of ['a.zip', 'b.ZIP', 'folder']) await savePack(pack, join(dir, name))
    expect(Object.entries(filesInZip(join(dir, 'a.zip'))).sort()).toEqual(
      Object.entries(filesIn(join(dir, 'folder'))).sort(),
    )
    expect(readFileSync(join(dir, 'a.zip'))).toEqual(readFileSync(join(dir, 'b.ZIP')))
  })

  test.each([
    [
      'a top folder',
      "add('P/', ''); add('P/pack.mcmeta', meta); add('P/é', 'x'); add('P/.git/HEAD', ''); add('__MACOSX/P/._x', '')",
      '',
    ],
    ['zip64', "zipfile.ZIP64_LIMIT = 0; add('pack.mcmeta', meta); add('é', 'x')", "assert b'PK\\6\\6' in b"],
    ['no compression', "add('pack.mcmeta', meta); add('é', 'x', zipfile.ZIP_STORED)", ''],
    ['unmarked UTF-8', "add('pack.mcmeta', meta); add('é', 'x')", 'b[last + 9] = 0'],
    ['code page 437', "add('pack.mcmeta', meta); add('e', 'x')", 'b[last + 46] = 0x82'],
    ['one file twice', "add('./pack.mcmeta', meta); add('é', 'x'); add('é', 'x')", ''],
  ])('one with %s is loaded', async (_, entries, patch) => {
    const pack = await loadPack(zipWith(entries, patch))
    expect([pack.paths(), `${pack.getFile('é')}`]).toEqual([['pack.mcmeta', 'é'], 'x'])
  })

  test('check names what the game would not see in one', async () => {
    const path = zipWith(
      "add('P\\\\pack.mcmeta', meta); add('P\\\\data\\\\a\\\\function\\\\b.mcfunction', '')",
    )
    expect((await checkPack(path)).map(({ message }) => message)).toEqual([
      expect.stringContaining('inside the folder P/'),
      expect.stringContaining('\\ between folders'),
    ])
    expect(await checkPack(await loadPack(path))).toEqual([])
  })

  test.each([
    ['a name that climbs', "add('a/../../x', '')", '', 'unsafe-path'],
    ['one that climbs by backslash', "add('..\\\\x', '')", '', 'unsafe-path'],
    ['an absolute name', "add('/x', '')", '', 'unsafe-path'],
    ['a link', "add('x', '../y')", 'b[last + 41] = 0xa1', 'unsafe-path'],
    ['two contents for a name', "add('x', '1'); add('x', '2')", '', 'bad-zip'],
    ['a wrong checksum', "add('x', '1')", 'b[last + 16] ^= 1', 'bad-zip'],
    ['a size that is too small', "add('x', bytes(1 << 20))", 'b[last + 24:last + 27] = 1, 0, 0', 'bad-zip'],
    ['a size that is too large', "add('x', '1')", 'b[last + 24] = 9', 'bad-zip'],
    ['a size over the limit', "add('x', '1')", 'b[last + 27] = 0x7f', 'pack-too-large'],
    ['bzip2', "add('x', '1')", 'b[last + 10] = 12', 'bad-zip'],
    ['a password', "add('x', '1')", 'b[last + 8] |= 1', 'bad-zip'],
    ['its end missing', '', 'b = b[:-30]', 'bad-zip'],
  ])('one with %s is refused', async (_, entries, patch, code) => {
    const path = zipWith(`add('pack.mcmeta', meta)\n${entries}`, patch)
    await expect(loadPack(path)).rejects.toMatchObject({ code, place: path })
  })

  withCorpus('real packs', () => {
    test.each([
      ['SmithedCore-DP-0.0.1.zip', []],
      // One of its overlays has only the fields of 1.21.9, in a pack for an earlier version.
      ['overlays-formats', [{ severity: 'warning', code: 'bad-mcmeta' }]],
      ['overlays-min-format', []],
      ['skyblock-worldgen', []],
      ['template-1.20.4', []],
    ])('%s keeps its bytes, passes the check and can be retargeted', async (name, problems) => {
      const source = join(CORPUS, 'datapacks', name)
      const original = name.endsWith('.zip') ? filesInZip(source) : filesIn(source)
      const [zip, folder] = ['p.zip', 'p'].map((name) => join(tempDir(), name))
      await savePack(await loadPack(source), zip)
      await savePack(await loadPack(zip), folder)
      expect(filesInZip(zip)).toEqual(original)
      expect(filesIn(folder)).toEqual(original)
      expect(await checkPack(source)).toMatchObject(problems)

      const pack = await loadPack(source)
      const values = () => pack.list().map(({ kind, id }) => [kind, id, pack.get(kind, id)])
      const before = values()
      expect(before.length).toBe(
        Object.keys(original).filter((path) => /^data.*\.(json|mcfunction|nbt)$/.test(path)).length,
      )
      for (const target of ['26.3', '1.20.4']) {
        pack.retarget(target)
        expect([values(), await checkPack(pack)]).toEqual([before, []])
      }
    })
  })
})
