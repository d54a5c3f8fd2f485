// Colours FL with the engine that VS Code uses.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const here = fileURLToPath(new URL("..", import.meta.url));

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(here, "fl.tmLanguage.json"), "utf8")),
}).loadGrammar("source.fl");

function colour(text) {
    let state = textmate.INITIAL;
    const tokens = text.split("\n").flatMap((line, number) => {
        const result = grammar.tokenizeLine(line, state);
        state = result.ruleStack;
        return result.tokens.map(token => ({ text: line.slice(token.startIndex, token.endIndex), scope: token.scopes.at(-1), line: number + 1 }));
    });
    return { tokens, depth: state.depth };
}

for (const [source, text, scope] of [
    ["letrec f' x = f' x;", "f'", "entity.name.function.fl"],
    ["let f 0 = 1 /\\ g n = n;", "g", "entity.name.function.fl"],
    ["x' AND y' // it's", "// it's", "comment.line.double-slash.fl"],
    ["x' AND y'", "AND", "keyword.operator.word.fl"],
    ["'a // b'", "a // b", "string.quoted.single.fl"],
    ['"a\\"b" in', "in", "keyword.other.fl"],
    ['"never closed\nlet', "let", "keyword.other.fl"],
    ["inlet x", "inlet", "meta.name.fl"],
    ["x1 + 0xfF", "0xfF", "constant.numeric.fl"],
    ["a +// b", "// b", "comment.line.double-slash.fl"],
    ["{x::* list -> bool} T", "bool", "entity.name.type.fl"],
    ["{x::* list -> bool} T", "T", "constant.language.fl"],
    ["lettype * tree = Leaf *; 2 * 3", "2", "constant.numeric.fl"],
    ['load "a.fl";', "load", "keyword.control.import.fl"],
]) {
    test(`${JSON.stringify(text)} in ${JSON.stringify(source)} is ${scope}`, () => {
        assert.equal(colour(source).tokens.find(token => token.text === text)?.scope, scope);
    });
}

test("every sample and library is coloured whole, with the comments and strings that a plain scan finds", () => {
    const folders = ["samples", "stdlib"].map(name => join(here, "..", "..", name));
    const files = folders.flatMap(folder => readdirSync(folder, { recursive: true }).filter(name => name.endsWith(".fl")).map(name => join(folder, name)));
    assert.ok(files.length > 50);
    for (const file of files) {
        const source = readFileSync(file, "utf8");
        const { tokens, depth } = colour(source);
        const scanned = [...source.matchAll(/[\w][\w']*|(\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/g)].map(match => match[1] ?? "");
        const coloured = tokens.filter(token => /^(comment|string|constant\.character)/.test(token.scope)).map(token => token.text);
        assert.equal(coloured.join(""), scanned.join(""), file);
        assert.equal(depth, 1, file);
        assert.deepEqual(tokens.filter(token => token.scope === "source.fl" && /[^\s()[\]{},;.]/.test(token.text)), [], file);
    }
});
