// Included in XS's code generator. Names what is called, iterated or destructured, for messages.
// Each name rides on a FILE instruction, which src/compiler/xs/sites.ts takes out again.

#define SITE_NAME_BYTES 48

static void pl_add_text(char* name, const char* text) {
  strncat(name, text, 4 * SITE_NAME_BYTES - strlen(name) - 1);
}

static void pl_spell(char* name, txNode* node) {
  switch (node->description->token) {
    case XS_TOKEN_ACCESS:
      return pl_add_text(name, ((txAccessNode*)node)->symbol->string);
    case XS_TOKEN_THIS:
      return pl_add_text(name, node->flags & mxSuperFlag ? "super" : "this");
    case XS_TOKEN_MEMBER:
      pl_spell(name, ((txMemberNode*)node)->reference);
      pl_add_text(name, ".");
      return pl_add_text(name, ((txMemberNode*)node)->symbol->string);
    case XS_TOKEN_PRIVATE_MEMBER:
      pl_spell(name, ((txPrivateMemberNode*)node)->reference);
      pl_add_text(name, ".");
      return pl_add_text(name, ((txPrivateMemberNode*)node)->symbol->string);
    case XS_TOKEN_MEMBER_AT:
      pl_spell(name, ((txMemberAtNode*)node)->reference);
      pl_add_text(name, "[");
      pl_spell(name, ((txMemberAtNode*)node)->at);
      return pl_add_text(name, "]");
    case XS_TOKEN_CALL:
      pl_spell(name, ((txCallNewNode*)node)->reference);
      return pl_add_text(name, "(...)");
    case XS_TOKEN_OPTION:
      pl_spell(name, ((txUnaryExpressionNode*)node)->right);
      return pl_add_text(name, "?");
    case XS_TOKEN_CHAIN:
      return pl_spell(name, ((txUnaryExpressionNode*)node)->right);
    case XS_TOKEN_EXPRESSIONS:
      node = ((txExpressionsNode*)node)->items->first;
      while (node->next) node = node->next;
      return pl_spell(name, node);
    case XS_TOKEN_INTEGER: {
      char digits[12];
      return pl_add_text(name, fxIntegerToString(NULL, ((txIntegerNode*)node)->value, digits, 12));
    }
    default:
      return pl_add_text(name, "(...)");
  }
}

/** Names the next instruction. */
static void pl_name_site(txCoder* coder, const char* text) {
  char name[SITE_NAME_BYTES + 1];
  // The end of a long chain says the most.
  const char* end = text;
  while (strlen(end) > SITE_NAME_BYTES - 4 || (*end & 0xc0) == 0x80) end++;
  snprintf(name, sizeof name, "@%s%s", end > text ? "..." : "", end);
  fxCoderAddSymbol(coder, 0, XS_CODE_FILE, fxNewParserSymbol(coder->parser, name));
}

static bool pl_is_declared_function(txNode* node) {
  if (node->description->token != XS_TOKEN_ACCESS) return false;
  txDeclareNode* declaration = ((txAccessNode*)node)->declaration;
  while (declaration && declaration->description->token == XS_NO_TOKEN) {
    declaration = declaration->declaration;
  }
  return declaration && declaration->description->token == XS_TOKEN_DEFINE;
}

static void pl_name_site_after(txCoder* coder, txNode* node) {
  char name[4 * SITE_NAME_BYTES] = "";
  if (node->description->token == XS_TOKEN_OPTION) node = ((txUnaryExpressionNode*)node)->right;
  pl_spell(name, node);
  if (strcmp(name, "(...)") && !pl_is_declared_function(node)) pl_name_site(coder, name);
}
