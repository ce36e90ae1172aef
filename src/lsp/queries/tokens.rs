//! Semantic tokens for specifications, which editors otherwise show as comments.

use crate::lsp::lines::Lines;
use crate::syntax::editing;
use crate::syntax::highlight::{self, TokenClass};
use lsp_types::{
    Position, SemanticToken, SemanticTokenType as Type, SemanticTokens, SemanticTokensLegend,
};

const TYPES: [(TokenClass, Type); 11] = [
    (TokenClass::Keyword, Type::KEYWORD),
    (TokenClass::Variable, Type::VARIABLE),
    (TokenClass::Field, Type::PROPERTY),
    (TokenClass::Label, Type::PARAMETER),
    (TokenClass::Module, Type::NAMESPACE),
    (TokenClass::Constructor, Type::ENUM_MEMBER),
    (TokenClass::TypeVariable, Type::TYPE_PARAMETER),
    (TokenClass::Number, Type::NUMBER),
    (TokenClass::String, Type::STRING),
    (TokenClass::Operator, Type::OPERATOR),
    (TokenClass::Comment, Type::COMMENT),
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, ty)| ty).into(),
        token_modifiers: Vec::new(),
    }
}

pub fn of(lines: &Lines) -> Option<SemanticTokens> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for content in editing::specifications(&lines.text).into_iter().map(|it| it.content) {
        for (range, class) in highlight::classify(lines.text.get(content.clone())?) {
            let token_type = TYPES.iter().position(|(other, _)| *other == class)? as u32;
            let mut start = content.start + range.start;
            // Few clients take a token of several lines.
            for piece in lines.text[start..content.start + range.end].split(['\n', '\r']) {
                let shown = lines.range(start..start + piece.len());
                start += piece.len() + 1;
                if !piece.is_empty() {
                    let delta_line = shown.start.line - last.line;
                    data.push(SemanticToken {
                        delta_line,
                        delta_start: shown.start.character
                            - if delta_line == 0 { last.character } else { 0 },
                        length: shown.end.character - shown.start.character,
                        token_type,
                        token_modifiers_bitset: 0,
                    });
                    last = shown.start;
                }
            }
        }
    }
    (!data.is_empty()).then_some(SemanticTokens { result_id: None, data })
}
