import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;

/** Runs ANTLR's own interpreter. Each line in is a lexer grammar, a parser grammar and an input; each line out is the answer. All are Base64. */
public class AntlrInterpreter {
    public static void main(String[] arguments) throws IOException {
        var lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = lines.readLine()) != null;) {
            String[] parts = line.split(" ", -1);
            String answer = answer(decode(parts[0]), decode(parts[1]), decode(parts[2]));
            System.out.println(Base64.getEncoder().encodeToString(answer.getBytes(StandardCharsets.UTF_8)));
        }
    }

    static String loadedText;
    static Grammar grammar;
    static LexerGrammar lexerGrammar;

    static String answer(String lexerText, String parserText, String input) {
        if (!(lexerText + parserText).equals(loadedText)) {
            loadedText = lexerText + parserText;
            load(lexerText, parserText);
        }
        if (grammar == null)
            return "no grammar";
        try {
            Lexer lexer = lexerGrammar.createLexerInterpreter(CharStreams.fromString(input));
            lexer.removeErrorListeners();
            lexer.addErrorListener(new BaseErrorListener() {
                @Override public void syntaxError(Recognizer<?, ?> r, Object s, int line, int column, String text, RecognitionException e) {
                    throw new IllegalArgumentException(text);
                }
            });
            var tokens = new CommonTokenStream(lexer);
            tokens.fill();
            ParserInterpreter parser = grammar.createParserInterpreter(tokens);
            parser.removeErrorListeners();
            parser.setErrorHandler(new BailErrorStrategy());
            return spell(parser.parse(0));
        } catch (IllegalArgumentException | java.util.EmptyStackException | java.util.concurrent.CancellationException refusal) {
            return "rejected";
        }
    }

    static void load(String lexerText, String parserText) {
        boolean[] hasError = { false };
        var listener = new ANTLRToolListener() {
            public void info(String message) { }
            public void warning(ANTLRMessage message) { }
            public void error(ANTLRMessage message) { hasError[0] = true; }
        };
        try {
            lexerGrammar = lexerText.isEmpty() ? null : new LexerGrammar(lexerText, listener);
            grammar = new Grammar(lexerGrammar == null ? "T.g4" : "P.g4", parserText.replace("tokenVocab = L;", ""), lexerGrammar, listener);
            lexerGrammar = lexerGrammar == null ? grammar.implicitLexer : lexerGrammar;
        } catch (Exception failure) {
            hasError[0] = true;
        }
        grammar = hasError[0] ? null : grammar;
    }

    /** The form of AntlrTrees.Spell. */
    static String spell(ParseTree node) {
        if (node instanceof TerminalNode) {
            String text = node.getText();
            return ((TerminalNode) node).getSymbol().getType() == Token.EOF ? "" : " " + text.length() + ":" + text;
        }
        var text = new StringBuilder("(" + grammar.getRule(((RuleContext) node).getRuleIndex()).name);
        for (int child = 0; child < node.getChildCount(); child++)
            text.append(spell(node.getChild(child)));
        return text + ")";
    }

    static String decode(String text) {
        return new String(Base64.getDecoder().decode(text), StandardCharsets.UTF_8);
    }
}
